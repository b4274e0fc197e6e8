"""English trees in the ClearNLP scheme, which spaCy's own pipelines use.

`clearnlp_rules.txt` has the rules that convert a Universal Dependencies tree. The UD
tree stays in `doc.user_data`, with a packed record for each sentence under the key that
spaCy would give an extension of its first token. So it is saved with the Doc, and moves
with the sentence through `Span.as_doc` and `Doc.from_docs`.
"""

from collections.abc import Iterable
from functools import cache
from itertools import compress, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import DEP, HEAD, IDX, LEMMA, LOWER, POS, SENT_START, TAG
from spacy.strings import get_string_id
from spacy.symbols import ADJ, ADP, DET, NOUN, PRON, PROPN, SCONJ, SYM
from spacy.tokens import Doc

from ..arrays import Bools, Ints
from .rewrite_rules import RewriteRules

# Saved Docs name a label by its place here, so add only at the end.
UD_LABELS = (
    "ROOT", "acl", "acl:relcl", "advcl", "advcl:relcl", "advmod", "amod", "appos",
    "aux", "aux:pass", "case", "cc", "cc:preconj", "ccomp", "clf", "compound",
    "compound:prt", "conj", "cop", "csubj", "csubj:outer", "csubj:pass", "dep", "det",
    "det:predet", "discourse", "dislocated", "expl", "fixed", "flat", "goeswith",
    "iobj", "list", "mark", "nmod", "nmod:desc", "nmod:npmod", "nmod:poss", "nmod:tmod",
    "nmod:unmarked", "nsubj", "nsubj:outer", "nsubj:pass", "nummod", "obj", "obl",
    "obl:agent", "obl:npmod", "obl:tmod", "obl:unmarked", "orphan", "parataxis",
    "punct", "reparandum", "vocative", "xcomp",
)  # fmt: skip
# The labels of the ClearNLP scheme that UD lacks.
OWN_LABELS = (
    "acomp", "agent", "attr", "auxpass", "csubjpass", "dative", "dobj", "intj", "meta",
    "neg", "npadvmod", "nsubjpass", "oprd", "pcomp", "pobj", "poss", "preconj",
    "predet", "prep", "prt", "quantmod", "relcl",
)  # fmt: skip
CLEARNLP_LABELS = (
    "ROOT", "acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp",
    "compound", "conj", "csubj", "dep", "det", "expl", "mark", "nmod", "nsubj",
    "nummod", "parataxis", "punct", "xcomp", *OWN_LABELS,
)  # fmt: skip
LABELS = (*UD_LABELS, *OWN_LABELS)
LABEL_KEYS = np.array([*map(get_string_id, LABELS)], dtype=np.uint64)
# spaCy's chunker finds "some" and "all" in these roles only if they are pronouns.
IS_NOMINAL = np.isin(LABELS, ["attr", "dative", "dobj", "nsubj", "nsubjpass", "pobj"])
OWN_KEYS = frozenset(map(get_string_id, OWN_LABELS))

NAME = "depcomp_ud"
RECORD = np.dtype(
    [
        ("head", "<i4"),  # from the token to its head in UD
        ("heir", "<i4"),  # from the token to the one whose arc was made from its own
        ("label", "u1"),
        ("check", "<u2"),  # of the converted arc, to tell whether it has been edited
    ]
)


class UDTree(NamedTuple):
    """The index of each token's head, which is its own for a root, and its label."""

    heads: list[int]
    labels: list[str]


class Conversion(NamedTuple):
    """The Docs that were converted, and arrays over their tokens, end to end."""

    docs: list[Doc]
    heads: Ints
    labels: Ints  # spaCy's keys
    offsets: Ints  # in characters, within each Doc
    sources: Ints  # the token whose UD arc each token's arc was made from


def to_clearnlp(docs: Iterable[Doc], is_tagged: Bools | None = None) -> Conversion:
    """Convert the UD trees of English Docs in place, and keep their sentences.

    A few UD tags change too, but not those of the tokens that an earlier component
    `is_tagged`. A Doc that has ClearNLP's labels already is left as it is.
    """
    docs, rules = [doc for doc in docs if len(doc)], _rules()
    bounds, table = np.cumsum([0, *map(len, docs)]), _table(docs)
    codes = rules.encode(table[:, :4])
    ud_labels = codes[:, 0] - rules.first_label
    if (ud_labels >= len(UD_LABELS)).any():
        is_ud = np.array([not has_clearnlp_labels(doc) for doc in docs])
        if is_tagged is not None:
            is_tagged = is_tagged[is_ud.repeat(np.diff(bounds))]
        return to_clearnlp(compress(docs, is_ud), is_tagged)
    for i in (ud_labels < 0).nonzero()[0].tolist():
        owner = bounds.searchsorted(i, side="right") - 1
        ud_labels[i] = _relation(docs[owner][i - bounds[owner]].dep_)
        codes[i, 0] = ud_labels[i] + rules.first_label

    tokens = np.arange(len(table), dtype=np.intc)
    ud_heads, offsets, starts = table[:, 4:].view(np.int64).T
    heads = tokens + ud_heads.astype(np.intc)
    sources = rules.apply(heads, codes)
    places = codes[:, 0] - rules.first_label
    labels = LABEL_KEYS.take(places)

    arcs: Any = np.empty((len(table), 3), dtype=np.uint64)
    arcs[:, 0], arcs[:, 1], arcs[:, 2] = heads - tokens, labels, table[:, 2]
    _retag(arcs[:, 2], table[:, 3], places, is_tagged)
    for vocab in {doc.vocab for doc in docs}:
        for label in CLEARNLP_LABELS:
            vocab.strings.add(label)
    for doc, (first, end) in zip(docs, pairwise(bounds.tolist()), strict=True):
        doc.from_array([HEAD, DEP, POS], arcs[first:end])

    records = np.empty(len(table), dtype=RECORD)
    records["head"], records["label"] = ud_heads, ud_labels
    records["heir"][sources] = tokens - sources
    records["check"] = _checks(arcs)
    _store(docs, bounds, (starts == 1).nonzero()[0], offsets, records.tobytes())
    return Conversion(docs, heads, labels, offsets, sources)


def ud_tree(doc: Doc) -> UDTree | None:
    """Return the UD tree that a Doc was converted from, or None if it is in UD itself.

    It is a ValueError if the Doc has ClearNLP's labels and its UD tree is not known.
    """
    if (records := _records(doc)) is not None:
        heads = records["head"] + np.arange(len(doc))
        labels = map(UD_LABELS.__getitem__, records["label"].tolist())
        return UDTree(heads.tolist(), list(labels))
    if has_clearnlp_labels(doc):
        raise ValueError(
            "This needs a Universal Dependencies tree, and the Doc has the labels of "
            'spaCy\'s own parser. With scheme="clearnlp", depcomp keeps the UD tree in '
            "doc.user_data, but this Doc's tokens or arcs have been edited since, or "
            "it was saved without its user data, or another parser made it. Parse "
            "it again, or save it with DocBin(store_user_data=True)."
        )
    return None


def heirs_of(doc: Doc) -> list[int] | None:
    """Return, for each token of a converted Doc, the token whose arc was made from its
    UD arc, and so has that arc's probabilities. Return None for any other Doc."""
    if (records := _records(doc)) is None:
        return None
    return (records["heir"] + np.arange(len(doc))).tolist()


def has_clearnlp_labels(doc: Doc) -> bool:
    """Tell whether any token has a label that ClearNLP has and UD lacks."""
    return not OWN_KEYS.isdisjoint(doc.to_array(DEP).tolist())


def is_clearnlp(doc: Doc) -> bool:
    """Tell whether the Doc's tree is in the ClearNLP scheme, as far as can be known."""
    return has_clearnlp_labels(doc) or _records(doc) is not None


@cache
def _rules() -> RewriteRules:
    path = Path(__file__).with_name("clearnlp_rules.txt")
    return RewriteRules(path.read_text("utf-8"), LABELS)


def _relation(label: str) -> int:
    """Return the place in `UD_LABELS` of a label without its subtype."""
    relation = "ROOT" if label == "root" else label.partition(":")[0]
    if relation not in UD_LABELS:
        fault = f"the label {label!r}" if label else "a token with no label"
        raise ValueError(
            "The ClearNLP scheme is made from a Universal Dependencies tree, but this "
            f"Doc has {fault}."
        )
    return UD_LABELS.index(relation)


def _table(docs: list[Doc]) -> Any:
    """Return each token's DEP, LEMMA, POS, TAG, HEAD, IDX and SENT_START: (tokens, 7).

    A token that has no lemma gets its text in lower case.
    """
    columns: list[Any] = [DEP, LEMMA, POS, TAG, HEAD, IDX, SENT_START]
    tables = [doc.to_array(columns) for doc in docs]
    table: Any = np.concatenate(tables or [np.zeros((0, len(columns)), np.uint64)])
    if not table[:, 1].all():
        words = np.concatenate([doc.to_array(LOWER) for doc in docs])
        table[:, 1] = np.where(table[:, 1], table[:, 1], words)
    return table


def _retag(tags: Ints, fine_tags: Ints, labels: Ints, is_tagged: Bools | None) -> None:
    """Change the UD tags, in place, where spaCy's pipelines have another convention.

    `labels` are places in `LABELS`, and the tags are spaCy's keys.
    """
    changes = (
        (SCONJ, labels == LABELS.index("prep"), ADP),  # by paying
        (ADJ, fine_tags == get_string_id("NNP"), PROPN),  # the United States
        (SYM, fine_tags == get_string_id("NN"), NOUN),  # 5 %
        (DET, IS_NOMINAL.take(labels), PRON),  # some left
    )
    for old, applies, new in changes:
        applies &= tags == old
        tags[applies if is_tagged is None else applies & ~is_tagged] = new


def _checks(arcs: Ints) -> Ints:
    """Return a checksum of each token's HEAD and DEP, the first two columns."""
    return (arcs[:, 0] * np.uint64(40503) + arcs[:, 1]).astype(np.uint16)


def _store(
    docs: list[Doc], bounds: Ints, firsts: Ints, offsets: Ints, data: bytes
) -> None:
    """Give each Doc the records of its sentences, whose first tokens are `firsts`."""
    for owner, offset, (start, end) in zip(
        (bounds.searchsorted(firsts, side="right") - 1).tolist(),
        offsets[firsts].tolist(),
        pairwise([*(firsts * RECORD.itemsize).tolist(), len(data)]),
        strict=True,
    ):
        docs[owner].user_data["._.", NAME, offset, None] = data[start:end]  # type: ignore[index]


def _records(doc: Doc) -> np.ndarray | None:
    """Return a record for each token, or None unless the Doc is as it was converted."""
    data: dict[Any, Any] = doc.user_data
    if not data:
        return None
    columns: list[Any] = [HEAD, DEP, IDX, SENT_START]
    table: Any = doc.to_array(columns)
    offsets = table[table[:, 3] == 1, 2].tolist()
    packed = b"".join(data.get(("._.", NAME, offset, None), b"") for offset in offsets)
    if not packed or len(packed) != len(doc) * RECORD.itemsize:
        return None
    records = np.frombuffer(packed, dtype=RECORD)
    return records if np.array_equal(records["check"], _checks(table)) else None
