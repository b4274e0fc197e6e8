"""English lemmas on gold words, beside en_core_web_sm's where that is installed.

    python benchmarks/lemmas.py en TRAIN.conllu TEST.conllu ... [--failures]

A new word is an inflected one that the training file lacks. It counts where the
pipeline has the right tags, so that the figure is the lemmatizer's and not the
tagger's. The treebanks also correct misspelt words in their lemmas, which no lemmatizer
here tries to do, so new words are counted both with and without those.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import spacy
from spacy.language import Language

import spacy_depcomp
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import to_doc
from spacy_depcomp.formats.sentence import Sentence

PEER = "en_core_web_sm"
INFLECTED_TAGS = {"NNS", "VBD", "VBG", "VBN", "VBZ", "JJR", "JJS", "RBR", "RBS"}


def report(nlp: Language, gold: list[Sentence], seen: set[str], failures: bool) -> None:
    """Print the share of right lemmas among all the words, and among the new ones."""
    results = defaultdict(list)
    docs = nlp.pipe(to_doc(nlp.vocab, [s], annotated=False) for s in gold)
    for sentence, doc in zip(gold, docs, strict=True):
        for truth, token in zip(to_doc(nlp.vocab, [sentence]), doc, strict=True):
            is_right = truth.lemma == token.lemma
            results["all words"].append(is_right)
            has_tags = (truth.pos, truth.tag) == (token.pos, token.tag)
            if token.lower_ in seen or not has_tags or token.tag_ not in INFLECTED_TAGS:
                continue
            results["new words"].append(is_right)
            if not truth.morph.get("Typo", None):
                results["new words, spelt right"].append(is_right)
                if failures and not is_right:
                    print(f"    {token} {token.tag_}: {token.lemma_}, {truth.lemma_}")
    for name, values in results.items():
        print(f"  {name:<24} {sum(values) / len(values):.2%} of {len(values)}")


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("model")
    cli.add_argument("train", type=Path)
    cli.add_argument("test", type=Path, nargs="+")
    cli.add_argument("--failures", action="store_true", help="show ours on new words")
    args = cli.parse_args()
    seen = {form.lower() for s in read_treebank(args.train) for form in s.forms}
    gold = [sentence for path in args.test for sentence in read_treebank(path)]
    print(args.model)
    report(spacy_depcomp.load(args.model), gold, seen, args.failures)
    if spacy.util.is_package(PEER):
        print(PEER)
        report(spacy.load(PEER, exclude=["parser", "ner"]), gold, seen, False)


if __name__ == "__main__":
    main()
