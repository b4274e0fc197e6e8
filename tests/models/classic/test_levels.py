"""A classic transition parser in levels: the clauses, then the sequence of roots."""

import pytest
import spacy
from spacy.tokens import Doc

from spacy_depcomp.training.configs import choose_config

WORDS = [
    "She",
    "reads",
    "old",
    "books",
    ",",
    "he",
    "cooks",
    ",",
    "the",
    "dog",
    "sleeps",
]
TAGS = [
    "PRON",
    "VERB",
    "ADJ",
    "NOUN",
    "PUNCT",
    "PRON",
    "VERB",
    "PUNCT",
    "DET",
    "NOUN",
    "VERB",
]


@pytest.fixture
def parser(fit):
    config = choose_config("xx", "arc_eager")["components"]["depcomp"]
    del config["factory"]
    config |= {"hierarchical": True, "splitter": {"@misc": "depcomp.RuleSplitter.v1"}}
    nlp = spacy.blank("xx")
    parser = nlp.add_pipe("depcomp", config=config)
    fit(nlp, 10)
    return parser


def sentence(parser):
    return Doc(parser.vocab, WORDS, pos=TAGS)


def test_clauses_are_parsed_first_and_then_their_roots(
    parser, monkeypatch, assert_trees
):
    decoder, searches = type(parser.settings.decoder), []
    parse = decoder.parse

    def recorded(self, scorer, lengths, forest, beam_width):
        found = parse(self, scorer, lengths, forest, beam_width)
        searches.append((lengths.tolist(), *(array.tolist() for array in found)))
        return found

    monkeypatch.setattr(decoder, "parse", recorded)
    doc = parser(sentence(parser))
    assert_trees(doc)
    (lengths, heads, labels), (counts, root_heads, root_labels) = searches
    assert lengths == [len(clause) for clause in doc.spans["clauses"]] == [5, 3, 3]

    roots = []
    for clause in doc.spans["clauses"]:
        for token in clause:
            if heads[token.i]:
                assert token.head == clause[heads[token.i] - 1]
                assert token.dep_ == parser.labels[labels[token.i]]
            else:
                roots.append(token)
    assert counts == [len(roots)] and len(roots) < len(doc)
    for root, head, label in zip(roots, root_heads, root_labels, strict=True):
        assert root.head == (roots[head - 1] if head else root)
        assert root.dep_ == parser.labels[label]
    assert [doc[i].head.text for i in (0, 5, 9)] == ["reads", "cooks", "sleeps"]


def test_nbest_starts_with_the_parse_in_levels(parser, arcs, assert_trees):
    docs = [doc for doc, _ in parser.nbest(sentence(parser), 4)]
    assert arcs(docs[0]) == arcs(parser(sentence(parser)))
    assert len({tuple(arcs(doc)) for doc in docs}) == 4
    for doc in docs:
        assert_trees(doc)


def test_constraints_hold_within_and_across_clauses(parser, arcs, assert_trees):
    assert arcs(parser.parse(sentence(parser))) == arcs(parser(sentence(parser)))
    doc = parser.parse(
        sentence(parser), root=6, heads={2: 1, 10: 6}, labels={10: "obj"}
    )
    assert_trees(doc)
    assert (doc[6].dep_, doc[2].head.i, arcs(doc)[10]) == ("ROOT", 1, (6, "obj"))
