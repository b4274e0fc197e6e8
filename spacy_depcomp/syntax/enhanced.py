"""Enhanced Universal Dependencies (Schuster and Manning 2016), without empty nodes."""

from collections.abc import Sequence
from typing import NamedTuple
from unicodedata import category

from spacy.symbols import ADP, PART
from spacy.tokens import Doc, Token

from .chinese_frames import ChineseFrames
from .graph import CLAUSAL, Graph
from .tree import Tree, parsed_tree, word_set

# The labels that take a marker, and the labels of the children that may give it.
MARKERS = {
    "nmod": ("case",),
    "obl": ("case",),
    "acl": ("mark", "case"),
    "advcl": ("mark", "case"),
    "conj": ("cc",),
}
SPELLED_OUT = {"&": "and", "n": "and", "+": "plus", "w/": "with", "w/o": "without"}
SPELLED_OUT |= dict.fromkeys(["v.", "vs", "vs."], "versus")
# A conjunct does not share these arcs with the first conjunct.
UNSHARED = word_set("root conj parataxis ref punct dep list discourse")
# The only letters that CoNLL-U allows in a marker.
LETTERS = word_set("Ll Lm Lo Mn Mc Me")

Heads = dict[int, str]  # a word's label under each of its heads


class Arc(NamedTuple):
    """An arc of the enhanced graph. A root is its own head, as in spaCy."""

    head: Token
    label: str
    dependent: Token


def enhanced(doc: Doc) -> list[Arc]:
    """Return the arcs of the Doc's enhanced graph, ordered by dependent and then head.

    The Doc needs a tree with Universal Dependencies labels. Whitespace has no arcs.
    """
    tokens = list(doc) if isinstance(doc, Doc) else []
    return [
        Arc(tokens[head], heads[head], tokens[i])
        for i, heads in enumerate(_heads_of(doc))
        if not tokens[i].is_space
        for head in sorted(heads)
    ]


def deps_cells(doc: Doc, ids: Sequence[int] | None = None) -> list[str]:
    """Return each token's cell of CoNLL-U's DEPS column, such as `2:nsubj|4:nsubj`.

    `ids` has each token's id in its sentence, or 0 for a token that gets no row, whose
    cell is `_`. By default, all tokens but whitespace are counted.
    """
    graph = _heads_of(doc)
    if ids is None:
        ids = []
        for token in doc:
            if token.i == 0 or token.is_sent_start:
                count = 0
            count += bool(token.text.strip())
            ids.append(count if token.text.strip() else 0)
    cells = []
    for i, heads in enumerate(graph):
        arcs = {0 if h == i else ids[h]: label for h, label in heads.items() if ids[h]}
        cell = "|".join(f"{head}:{arcs[head]}" for head in sorted(arcs))
        cells.append(cell if cell and ids[i] else "_")
    return cells


def _heads_of(doc: Doc) -> list[Heads]:
    tree = parsed_tree(doc, "Enhanced dependencies")
    is_chinese = tree.is_chinese()
    graph = ChineseFrames(tree) if is_chinese else Graph(tree)
    markers = _markers(tree, is_chinese)
    heads: list[Heads] = [
        {head: "root" if head == i else _marked(label, markers[i])} if label else {}
        for i, (head, label) in enumerate(zip(tree.heads, tree.labels, strict=True))
    ]
    _add_relatives(graph, heads)
    _add_shared_arguments(graph, heads)
    _add_conjuncts(tree, heads, markers)
    return heads


def _marked(label: str, markers: dict[str, str]) -> str:
    """Return the label with a word's preposition or conjunction, if it takes one."""
    for kind in MARKERS.get(label, ()):
        if kind in markers:
            return f"{label}:{markers[kind]}"
    return label


def _markers(tree: Tree, is_chinese: bool) -> list[dict[str, str]]:
    """Return for each word the spelling of its `case`, its `mark` and its `cc`."""
    markers: list[dict[str, str]] = [{} for _ in tree.words]
    for i, (head, label) in enumerate(zip(tree.heads, tree.labels, strict=True)):
        if label == "advmod" and tree.words[i] in ("when", "where") and i < head:
            if tree.labels[head] == "advcl":
                markers[head].setdefault("mark", tree.words[i])
        elif _is_marker(tree, i, is_chinese) and (marker := _spelling(tree, i)):
            is_postposition = i > head and label in markers[head]  # 上 in 在桥上
            markers[head][label] = markers[head][label] if is_postposition else marker
    # In "a, b and c", the conjunction is that of b too.
    for children in tree.children:
        conjunction = None
        for child in reversed(children):
            if tree.labels[child] == "conj":
                conjunction = markers[child].get("cc", conjunction)
                if conjunction:
                    markers[child]["cc"] = conjunction
    return markers


def _is_marker(tree: Tree, i: int, is_chinese: bool) -> bool:
    """Tell whether a word is a preposition or a conjunction. Chinese also has `case`
    for 的 and for prefixes, and `mark` for adverbs and for verbs' complements."""
    label, tag = tree.labels[i], tree.tags[i]
    if label == "mark":
        return tag == ADP or not is_chinese
    return label == "cc" or label == "case" and tag != PART


def _spelling(tree: Tree, first: int) -> str:
    """Return a marker as a label may have it, or "" if it has other than letters."""
    fixed = [child for child in tree.children[first] if tree.labels[child] == "fixed"]
    words = [tree.doc[i].text.lower() for i in (first, *fixed)]
    words = [SPELLED_OUT.get(word, word) for word in words]
    is_allowed = all(category(c) in LETTERS for word in words for c in word)
    return "_".join(words) if is_allowed else ""


def _add_relatives(graph: Graph, heads: list[Heads]) -> None:
    """Give each noun a place in its relative clauses: the pronoun's, or the gap."""
    for pronoun, noun in graph.antecedents.items():
        head = graph.heads[pronoun]
        if head != noun and graph.labels[pronoun] != "conj":
            label = heads[pronoun][head]
            heads[noun].setdefault(head, "obl" if label == "advmod" else label)
            heads[pronoun] = {noun: "ref"}
    for predicate, (role, noun) in graph.gaps.items():
        heads[noun].setdefault(predicate, role)


def _add_shared_arguments(graph: Graph, heads: list[Heads]) -> None:
    """Attach subjects and objects to each predicate that shares them."""
    for i, label in enumerate(graph.labels):
        if label not in CLAUSAL or not (label == "xcomp" or graph.is_predicate(i)):
            continue
        subject, object = graph.subject(i), graph.object(i)
        if subject is not None and subject != i:
            heads[subject].setdefault(i, _subject_label(graph, i, subject))
        if object is not None and object != i:
            heads[object].setdefault(i, "obj")


def _subject_label(graph: Graph, predicate: int, subject: int) -> str:
    label = "csubj" if graph.labels[subject].startswith("csubj") else "nsubj"
    first = predicate
    if graph.labels[predicate] == "conj":
        first = graph.heads[predicate]
    if graph.labels[first] == "xcomp" and graph.heads[first] < first:
        return f"{label}:xsubj"
    return f"{label}:pass" if graph.is_passive(predicate) else label


def _add_conjuncts(
    tree: Tree, heads: list[Heads], markers: list[dict[str, str]]
) -> None:
    """Give each later conjunct the heads of the first, with its own marker if any."""
    for i, first in enumerate(tree.heads):
        if tree.labels[i] != "conj" or first >= i:
            continue
        for head, label in heads[first].items():
            relation = label.partition(":")[0]
            if relation in UNSHARED or head == i:
                continue
            own = _marked(relation, markers[i])
            is_subtyped = label != _marked(relation, markers[first])
            heads[i].setdefault(head, label if is_subtyped or own == relation else own)
