import random

import pytest
import spacy
from spacy.tokens import Doc, Span

NLP = spacy.blank("xx")
NLP.add_pipe("depcomp")  # which registers the extensions
TAGS = {"N": "NOUN", "V": "VERB", "A": "ADJ", "P": "ADP", "R": "PRON", "D": "ADV"}
ENGLISH = "that who to by not or have able ask Monday ( ) , it"
CHINESE = "由 被 把 没有 是 的 让 和 不 懂 在 有 ， 如果 后 次"
LABELS = """nsubj nsubj nsubj:pass obj iobj obl obl:agent conj cc xcomp ccomp advcl acl
    acl:relcl case mark aux aux:pass cop advmod nmod appos csubj punct"""


def doc_of(tree):
    """Return a Doc from words that are written text/tag/label/index of head.

    The tags in TAGS are short, and may be followed by +fine tag. A lemma follows its
    text after =. Any | divides clauses.
    """
    clauses = [[word.split("/") for word in part.split()] for part in tree.split("|")]
    texts, tags, deps, heads = zip(
        *(w for words in clauses for w in words), strict=True
    )
    tags = [tag.partition("+") for tag in tags]
    doc = Doc(
        NLP.vocab,
        [text.partition("=")[0] for text in texts],
        [tree.isascii()] * len(texts),
        lemmas=[text.rpartition("=")[2] for text in texts],
        pos=[TAGS.get(tag, tag) for tag, _, _ in tags],
        tags=[fine for _, _, fine in tags],
        heads=list(map(int, heads)),
        deps=list(deps),
    )
    if len(clauses) > 1:
        start = 0
        doc.spans["clauses"] = [
            Span(doc, start, start := start + len(words), "CLAUSE") for words in clauses
        ]
    return doc


def odd_tree(rng):
    """Return a tree of any shape, from the words and labels that rules look for."""
    words = rng.choice([ENGLISH, CHINESE]).split()
    order = list(range(rng.randint(1, 9)))
    rng.shuffle(order)
    written = {}
    for rank, i in enumerate(order):
        head = rng.choice(order[:rank]) if rank else i
        label = rng.choice(LABELS.split()) if rank else "ROOT"
        bar = "| " * (i > 0 and rng.random() < 0.25)
        written[i] = f"{bar}{rng.choice(words)}/{rng.choice('VVNAPR')}/{label}/{head}"
    return " ".join(written[i] for i in sorted(written))


@pytest.fixture(scope="session")
def written():
    return doc_of


@pytest.fixture(scope="session")
def odd_docs():
    """Docs whose trees no treebank has, but a parser might give."""
    rng = random.Random(0)
    return [doc_of(odd_tree(rng)) for _ in range(1500)]
