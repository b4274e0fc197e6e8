"""Triples of a subject, a predicate and an object, from a Doc's tree."""

from collections.abc import Iterator
from typing import NamedTuple

from spacy.symbols import PART
from spacy.tokens import Doc, Span, Token

from .chinese_frames import ChineseFrames
from .frames import Frames
from .phrases import phrase
from .probabilities import ArcProbabilities
from .tree import Tree, parsed_tree


class Argument(NamedTuple):
    """A phrase that says where, when or to whom, with its preposition or ""."""

    preposition: str
    phrase: Span


class Triple(NamedTuple):
    """Who did what to whom. The roles are logical: a passive's agent is its subject.

    `prob` is the parser's probability for the arcs between the predicate, the subject
    and the object. It is None if the tree is not the parser's.
    """

    subject: Span | None
    predicate: Token
    object: Span | None
    negated: bool
    arguments: tuple[Argument, ...]
    modal: Token | None
    prob: float | None


def triples(doc: Doc) -> Iterator[Triple]:
    """Yield a triple for each predicate of a parsed Doc, in order, and for each
    conjunct of its subject and its object."""
    return _triples(parsed_tree(doc, "Triples"))


def _triples(tree: Tree) -> Iterator[Triple]:
    graph = ChineseFrames(tree) if tree.is_chinese else Frames(tree)
    doc, probabilities = tree.doc, ArcProbabilities(tree)
    for predicate in graph.predicates():
        subject, object, others, negated, modal = graph.frame(predicate)
        token = doc[predicate]
        arguments = tuple(_arguments(graph, others, predicate)) if others else ()
        modal_token = None if modal is None else doc[modal]
        objects = _phrases(graph, object, predicate)
        for first, who, without_subject in _phrases(graph, subject, predicate):
            for second, what, without_object in objects:
                is_negated = negated or without_subject or without_object
                prob = _probability(probabilities, predicate, first, second)
                yield Triple(who, token, what, is_negated, arguments, modal_token, prob)


def _phrases(
    graph: Frames, first: int | None, predicate: int
) -> list[tuple[int | None, Span | None, bool]]:
    """Return each conjunct of an argument: its head, its phrase, and whether it is
    negated."""
    if first is None:
        return [(None, None, False)]
    doc, heads = graph.tree.doc, _conjuncts(graph, first)
    if len(heads) == 1:
        return [(first, Span(doc, *phrase(graph, first, predicate)), False)]
    return [
        (head, Span(doc, *phrase(graph, head, predicate)), graph.is_excluded(head))
        for head in heads
    ]


def _conjuncts(graph: Frames, first: int) -> list[int]:
    """Return the heads of an argument, without any clause that was joined to it."""
    first, *later = graph.conjuncts(first)
    if not later or graph.labels[first].startswith("csubj"):
        return [first]
    nouns = [head for head in later if "subject" not in graph.roles(head)]
    return [
        first,
        *(head for head in nouns if graph.words[head] not in ("etc", "etc.")),
    ]


def _arguments(graph: Frames, others: list[int], predicate: int) -> Iterator[Argument]:
    for first in others:
        preposition = ""
        for head in _conjuncts(graph, first):
            preposition = _preposition(graph, head) or preposition
            words = phrase(graph, head, predicate)
            yield Argument(preposition, Span(graph.tree.doc, *words))


def _preposition(graph: Frames, noun: int) -> str:
    words = []
    for child in graph.children[noun]:
        if child < noun and graph.labels[child] == "case" and graph.tags[child] != PART:
            words += graph.words[child : graph.tree.right_edge(child) + 1]
    return " ".join(words)


def _probability(
    arcs: ArcProbabilities, predicate: int, *arguments: int | None
) -> float | None:
    """Multiply the probabilities of the heads on the paths from a predicate to its
    arguments, and of the arguments' labels. Without any, take the predicate's head."""
    heads = arcs.tree.heads
    needs_label: dict[int, bool] = {}
    for word in arguments:
        if word is not None and heads[word] != predicate:
            above, below = arcs.tree.path(predicate), arcs.tree.path(word)
            for step in above ^ below:
                needs_label.setdefault(step, False)
            if word in above:
                continue
        if word is not None:
            needs_label[word] = True
    product = 1.0
    for word, with_label in (needs_label or {predicate: False}).items():
        factor = arcs.of_arc(word, with_label)
        if factor is None:
            return None
        product *= factor
    return product
