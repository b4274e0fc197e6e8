import pytest

FLIGHTS = "Book flights to Lisbon"


@pytest.mark.parametrize("root", range(4))
def test_root(en, en_parser, assert_trees, root):
    doc = en_parser.parse(en.make_doc(FLIGHTS), root=root)
    assert doc[root].dep_ == "ROOT"
    assert_trees(doc)


def test_heads_and_labels(en, en_parser, assert_trees):
    doc = en.make_doc("Hello there.  She watched the man with the binoculars.")
    en_parser.parse(doc, heads={10: 7}, labels={4: "vocative", 5: "ROOT"})
    assert (doc[10].head.i, doc[4].dep_, doc[5].dep_) == (7, "vocative", "ROOT")
    assert_trees(doc)


def test_a_label_keeps_a_word_from_being_the_root(en, en_parser, assert_trees):
    doc = en_parser.parse(en.make_doc("Dogs bark loudly"), labels={1: "acl"})
    assert doc[1].dep_ == "acl"
    assert_trees(doc)


def test_subtrees_across_clauses(zh, zh_parser, assert_trees):
    doc = zh.make_doc("他打开了窗户，我们都觉得很冷。")
    span = doc[3:7]
    zh_parser.parse(doc, subtrees=[span])
    assert sum(not span.start <= t.head.i < span.end or t.head == t for t in span) == 1
    assert_trees(doc)


def test_constraints_that_hold_already_change_nothing(zh, zh_parser, arcs):
    doc = zh_parser(zh.make_doc("他打开了窗户，我们都觉得很冷。"))
    assert arcs(zh_parser.parse(doc.copy(), heads={0: doc[0].head.i})) == arcs(doc)
    assert arcs(zh_parser.parse(doc.copy())) == arcs(doc)


def test_a_fixed_arc_joins_sentences_unless_they_are_preset(en):
    parser, text = en.get_pipe("depcomp"), "I came. You left."
    assert len(list(parser.parse(en.make_doc(text), heads={4: 1}).sents)) == 1
    with pytest.raises(ValueError, match="sentence start between"):
        parser.parse(en(text), heads={4: 1})


def test_crossing_arcs_need_mst(en, en_parser):
    doc, heads = en.make_doc(FLIGHTS), {0: 2, 1: 3}
    if en_parser.settings.decoder.projective:
        with pytest.raises(ValueError, match="crossing arcs. Use 'mst'"):
            en_parser.parse(doc, heads=heads)
    else:
        assert [t.head.i for t in en_parser.parse(doc, heads=heads)][:2] == [2, 3]


@pytest.mark.parametrize(
    ("constraints", "cause"),
    [
        ({"heads": {0: 1, 1: 0}}, "cycle"),
        ({"heads": {0: 0, 1: 1}}, "one root"),
        ({"heads": {0: 9}}, "9 is not the index"),
        ({"heads": {0: 1}, "root": 0}, "cannot be the root"),
        ({"labels": {0: "subject"}}, "Unknown label 'subject'"),
        ({"labels": {0: "obj"}, "root": 0}, "is the root"),
        ({"labels": dict.fromkeys(range(4), "obj")}, "none can be the root"),
        ({"subtrees": [(0, 2)]}, "not a Span"),
    ],
)
def test_refusals_leave_the_doc_alone(en, constraints, cause):
    doc = en.make_doc(FLIGHTS)
    with pytest.raises(ValueError, match=cause):
        en.get_pipe("depcomp").parse(doc, **constraints)
    assert not doc.has_annotation("DEP")
