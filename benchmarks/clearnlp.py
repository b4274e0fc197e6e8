"""The ClearNLP scheme against spaCy's own pipelines: agreement, extractors and time.

    python benchmarks/clearnlp.py agreement TEST.conllu ... [--words N] [--cache FOLDER]
    python benchmarks/clearnlp.py extractors NEWS.txt
    python benchmarks/clearnlp.py time NEWS.txt

There is no open gold in this scheme, so agreement is with en_core_web_trf, on its own
tokens and without punctuation. `--cache` keeps the parses of the slow pipelines.
`extractors` counts what code written for spaCy's labels finds, and needs textacy.
"""

import argparse
import random
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import spacy
from spacy.matcher import DependencyMatcher, Matcher
from spacy.tokens import Doc, DocBin
from spacy.util import minibatch

import spacy_depcomp
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.pipeline.scheme import set_clearnlp_scheme
from spacy_depcomp.syntax.clearnlp import to_clearnlp

REFERENCE, PEER = "en_core_web_trf", "en_core_web_sm"
CORE_LABELS = {
    "nsubj", "nsubjpass", "dobj", "pobj", "prep", "attr", "acomp", "dative", "agent",
    "neg",
}  # fmt: skip
# What spaCy's guide to rule-based matching runs its dependency examples on.
GUIDE_SENTENCES = [
    "Smith founded a healthcare company in 2005.",
    "Lee, an experienced CEO, has founded two AI startups.",
    "Alex Smith worked at Acme Corp Inc.",
    "Alex Smith was working at Acme Corp Inc.",
]


def sample(paths: list[Path], n_words: int) -> list[str]:
    """Return the texts of random sentences, with as many words from each file."""
    texts = []
    for path in paths:
        sentences, n = list(read_treebank(path)), 0
        random.Random(0).shuffle(sentences)
        for sentence in sentences:
            if n < n_words / len(paths):
                texts.append(sentence.text)
                n += len(sentence)
    return texts


def parses(name: str, inputs: list[str] | list[Doc], cache: Path | None) -> list[Doc]:
    """Return a pipeline's parses of some texts, or of the tokens of some Docs."""
    if cache and (path := cache / f"{name}.spacy").exists():
        docs = list(DocBin().from_disk(path).get_docs(spacy.blank("en").vocab))
        if list(map(str, docs)) == list(map(str, inputs)):
            return docs
    is_stock = name in (REFERENCE, PEER)
    nlp = spacy.load(name, exclude=["ner"]) if is_stock else spacy_depcomp.load(name)
    bare = (
        Doc(nlp.vocab, [t.text for t in each], [bool(t.whitespace_) for t in each])
        if isinstance(each, Doc)
        else each
        for each in inputs
    )
    docs = list(nlp.pipe(bare))
    if cache:
        cache.mkdir(parents=True, exist_ok=True)
        DocBin(docs=docs).to_disk(path)
    return docs


def agreement(reference: list[Doc], docs: list[Doc]) -> tuple[float, float]:
    """Return the LAS, and the F1 of the arcs that have a core label."""
    n = n_same = n_core = n_core_same = 0
    for their_doc, our_doc in zip(reference, docs, strict=True):
        for theirs, ours in zip(their_doc, our_doc, strict=True):
            if theirs.dep_ != "punct" and not theirs.is_space:
                is_same = (theirs.head.i, theirs.dep) == (ours.head.i, ours.dep)
                n, n_same = n + 1, n_same + is_same
                n_core += (theirs.dep_ in CORE_LABELS) + (ours.dep_ in CORE_LABELS)
                n_core_same += 2 * (is_same and ours.dep_ in CORE_LABELS)
    return 100 * n_same / n, 100 * n_core_same / n_core


def report_agreement(args: argparse.Namespace) -> None:
    reference = parses(REFERENCE, sample(args.files, args.words), args.cache)
    bar = agreement(reference, parses(PEER, reference, None))
    print(f"{sum(map(len, reference))} tokens; LAS, and F1 of the core labels")
    print(f"{PEER:<16} {bar[0]:.2f}          {bar[1]:.2f}")
    for name in args.models:
        docs = parses(name, reference, args.cache if "trf" in name else None)
        to_clearnlp(docs)
        pairs = zip(agreement(reference, docs), bar, strict=True)
        print(f"{Path(name).name:<16}", *(f"{a:.2f} ({a - b:+.2f}) " for a, b in pairs))


def arcs_pattern(anchor: dict, *arcs: tuple[int, dict]) -> list[dict]:
    """Return a DependencyMatcher pattern. Each arc has its head's place in it."""
    return [{"RIGHT_ID": "0", "RIGHT_ATTRS": anchor}] + [
        {"LEFT_ID": str(head), "REL_OP": ">", "RIGHT_ID": str(i), "RIGHT_ATTRS": attrs}
        for i, (head, attrs) in enumerate(arcs, 1)
    ]


def matches(kind: type, pattern: list[dict], doc: Doc) -> list:
    matcher = kind(doc.vocab)
    matcher.add("pattern", [pattern])
    return matcher(doc)


def workplaces(doc: Doc) -> Iterable:
    """Yield the guide's people and organisations, for any verb that links them."""
    for person in (entity for entity in doc.ents if entity.label_ == "PERSON"):
        for preposition in (t for t in person.root.head.children if t.dep_ == "prep"):
            yield from (t for t in preposition.children if t.ent_type_ == "ORG")


def extractors() -> dict[str, Callable[[Doc], Iterable]]:
    """Return textacy's extractors, and the patterns of spaCy's guide to matching.

    The guide's own verbs are too rare to count, so here any verb will do.
    """
    from textacy import extract

    verb, arcs = {"POS": "VERB"}, partial(partial, matches, DependencyMatcher)
    founded = [(0, {"DEP": "nsubj"}), (0, {"DEP": "dobj"})]
    modifier = (2, {"DEP": {"IN": ["amod", "compound"]}})
    passive = [{"DEP": "auxpass"}, {"DEP": {"IN": ["neg", "advmod"]}, "OP": "*"}]
    return {
        "textacy: subject, verb, object": extract.subject_verb_object_triples,
        "textacy: statements": partial(
            extract.semistructured_statements, entity=r"\w+", cue="be"
        ),
        "textacy: quotations": quotations,
        "textacy: noun chunks": extract.noun_chunks,
        "guide: subject, object": arcs(arcs_pattern(verb, *founded)),
        "guide: and its modifier": arcs(arcs_pattern(verb, *founded, modifier)),
        "guide: person, prep, company": workplaces,
        "verb, prep, pobj": arcs(
            arcs_pattern(verb, (0, {"DEP": "prep"}), (1, {"DEP": "pobj"}))
        ),
        "passives": partial(matches, Matcher, [*passive, {"TAG": "VBN"}]),
    }


def quotations(doc: Doc) -> list:
    from textacy.extract import direct_quotations

    try:
        return list(direct_quotations(doc))
    except ValueError:  # It refuses a text whose quotation marks do not pair up.
        return []


def report_extractors(args: argparse.Namespace) -> None:
    for texts in (paragraphs(args.files, args.words), GUIDE_SENTENCES):
        print_counts(texts)


def print_counts(texts: list[str]) -> None:
    """Count in the stock pipeline, and in it with our parser in place of its own."""
    stock, parser = spacy.load(PEER), spacy_depcomp.load("en").get_pipe("depcomp")
    columns = {"stock": list(stock.pipe(texts))}
    for scheme in ("ud", "clearnlp"):
        docs = list(stock.pipe(texts, disable=stock.pipe_names[2:]))
        docs = list(parser.pipe(docs))
        if scheme == "clearnlp":
            set_clearnlp_scheme(docs)
        columns[scheme] = list(stock.pipe(docs, disable=stock.pipe_names[:3]))
    print(f"{f'{len(texts)} texts':<32}", *(f"{name:>8}" for name in columns))
    for name, extractor in extractors().items():
        counts = (sum(len([*extractor(d)]) for d in docs) for docs in columns.values())
        print(f"{name:<32}", *(f"{count:>8}" for count in counts))


def report_time(args: argparse.Namespace) -> None:
    nlp, parsing, converting = spacy_depcomp.load("en"), 0.0, 0.0
    set_clearnlp_scheme([nlp("This reads the rules.")])
    for texts in minibatch(paragraphs(args.files, args.words), nlp.batch_size):
        start = time.process_time()
        docs = list(nlp.pipe(texts))
        middle = time.process_time()
        set_clearnlp_scheme(docs)
        parsing += middle - start
        converting += time.process_time() - middle
    print(f"The conversion adds {converting / parsing:.1%} to the time.")


def paragraphs(paths: list[Path], n_words: int) -> list[str]:
    """Return the files' first lines that are not blank, up to about so many words."""
    texts, n = [], 0
    for line in (line for p in paths for line in p.read_text("utf-8").splitlines()):
        if line.strip() and (n := n + len(line.split())) <= n_words:
            texts.append(line)
    return texts


def main() -> None:
    reports = {
        "agreement": report_agreement,
        "extractors": report_extractors,
        "time": report_time,
    }
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("report", choices=reports)
    cli.add_argument("files", type=Path, nargs="+")
    cli.add_argument("--words", type=int, default=15_000)
    cli.add_argument("--models", nargs="+", default=["en", "en_trf"])
    cli.add_argument("--cache", type=Path)
    args = cli.parse_args()
    reports[args.report](args)


if __name__ == "__main__":
    main()
