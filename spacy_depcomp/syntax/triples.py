"""Triples of a subject, a predicate and an object, from a Doc's tree."""

from collections.abc import Iterator
from typing import NamedTuple

from spacy.tokens import Doc, Span, Token

from .chinese_frames import ChineseFrames
from .frames import Frames
from .paths import Paths
from .phrases import Phrases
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
    is_chinese = tree.is_chinese()
    frames = ChineseFrames(tree) if is_chinese else Frames(tree)
    doc, phrases, paths = tree.doc, Phrases(frames.tree, is_chinese), Paths(tree)
    for predicate in frames.predicates():
        subject, object, others, negated, modal = frames.frame(predicate)
        token, modal_token = doc[predicate], None if modal is None else doc[modal]
        arguments: tuple[Argument, ...] = ()
        if others:
            found = phrases.with_prepositions(others, predicate)
            arguments = tuple(map(Argument._make, found))
        subjects = phrases.of(subject, predicate)
        objects = phrases.of(object, predicate)
        chosen = frames.subject_prob(predicate)
        for first, who in subjects:
            for second, what in objects:
                is_negated = negated
                if len(subjects) + len(objects) > 2:
                    heads = [head for head in (first, second) if head is not None]
                    is_negated = negated or any(map(frames.is_excluded, heads))
                if chosen is None:
                    prob = paths.probability(predicate, first, second)
                else:
                    prob = paths.probability(predicate, None, second)
                    prob = None if prob is None else prob * chosen
                yield Triple(who, token, what, is_negated, arguments, modal_token, prob)
