import re

import pytest
import spacy
from spacy.tokens import Doc

from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.docs import to_doc
from spacy_depcomp.formats.sentence import DEPS
from spacy_depcomp.syntax.enhanced import deps_cells, enhanced
from spacy_depcomp.syntax.subjects import store_subjects


def added(doc):
    """Return the arcs that the tree does not have."""
    return {
        f"{label}({head}, {word})"
        for head, label, word in enhanced(doc)
        if head != word and (head, label) != (word.head, word.dep_)
    }


@pytest.mark.parametrize(
    ("tree", "arcs"),
    [
        (
            """Al/N/nsubj/3 and/CCONJ/cc/2 Bo/N/conj/0 wash/V/ROOT/3 or/CCONJ/cc/5
            dry/V/conj/3 cups/N/obj/3""",
            """conj:and(Al, Bo); nsubj(wash, Bo); conj:or(wash, dry); nsubj(dry, Al);
            nsubj(dry, Bo); obj(dry, cups)""",
        ),
        (
            "Al/N/nsubj/1 tried/V/ROOT/1 to/PART/mark/3 swim/V/xcomp/1",
            "nsubj:xsubj(swim, Al)",
        ),
        (
            "Al/N/nsubj/1 told/V/ROOT/1 Bo/N/iobj/1 to/PART/mark/4 swim/V/xcomp/1",
            "nsubj:xsubj(swim, Bo)",
        ),
        (
            """Al/N/nsubj/1 promised=promise/V/ROOT/1 Bo/N/iobj/1 to/PART/mark/4
            swim/V/xcomp/1""",
            "nsubj:xsubj(swim, Al)",
        ),
        (
            "dogs/N/ROOT/0 that/R/nsubj/2 bark/V/acl:relcl/0",
            "ref(dogs, that); nsubj(bark, dogs)",
        ),
        (
            "box/N/ROOT/0 in/P/case/2 which/R/obl/4 it/R/nsubj/4 came/V/acl:relcl/0",
            "ref(box, which); obl:in(came, box)",
        ),
        ("tea/N/ROOT/0 we/R/nsubj/2 drank/V/acl:relcl/0", "obj(drank, tea)"),
        (
            "Left/V/ROOT/0 because/P/case/3 of/P/fixed/1 rain/N/obl/0",
            "obl:because_of(Left, rain)",
        ),
        ("Go/V/ROOT/0 If/SCONJ/mark/2 asked/V/advcl/0", "advcl:if(Go, asked)"),
        # CoNLL-U allows only letters in a label.
        ("Meet/V/ROOT/0 @/P/case/2 noon/N/obl/0", ""),
        (
            """It/R/nsubj:pass/2 was/AUX/aux:pass/2 cut/V+VBN/ROOT/2 and/CCONJ/cc/4
            sold/V+VBN/conj/2""",
            "conj:and(cut, sold); nsubj:pass(sold, It)",
        ),
        (
            "她/R/nsubj/1 劝/V/ROOT/1 我/R/nsubj/3 戒/V/ccomp/1 烟/N/obj/3",
            "obj(劝, 我)",
        ),
        ("我/R/nsubj/1 种/V/acl:relcl/3 的/PART/mark:rel/1 树/N/ROOT/3", "obj(种, 树)"),
        (
            "种/V/acl:relcl/3 树/N/obj/0 的/PART/mark:rel/0 人/N/ROOT/3",
            "nsubj(种, 人)",
        ),
        (
            """她/R/nsubj/6 在/P/case/2 桥/N/obl/4 上/P/case/2 站/V/advcl/6
            ，/PUNCT/punct/4 唱/V/ROOT/6""",
            "obl:在(站, 桥); nsubj(站, 她)",
        ),
    ],
)
def test_arcs_that_are_added(written, tree, arcs):
    assert added(written(tree)) == set(filter(None, re.split(r";\s+", arcs)))


def test_a_chinese_clause_takes_its_stored_subject(written):
    doc = written("我/R/nsubj/1 追/V/ROOT/1 猫/N/obj/1 | 跑/V/parataxis/1")
    assert added(doc) == {"nsubj(跑, 我)"}
    store_subjects(doc, [(0, 3, 0, 1), (3, 4, 2, 0.7)])
    assert added(doc) == {"nsubj(跑, 猫)"}


def test_cells_count_words_within_their_sentences():
    words = ["Hi", "\n", "Al", " ", "tried", "to", "swim"]
    deps = ["ROOT", "dep", "nsubj", "dep", "ROOT", "mark", "xcomp"]
    doc = Doc(spacy.blank("en").vocab, words, heads=[0, 0, 4, 2, 4, 6, 4], deps=deps)
    cells = ["0:root", "_", "2:nsubj|4:nsubj:xsubj", "_", "0:root", "4:mark", "2:xcomp"]
    assert deps_cells(doc) == cells
    assert deps_cells(doc, [1, 0, 3, 0, 4, 5, 6])[2] == "4:nsubj|6:nsubj:xsubj"
    assert not any(arc.dependent.is_space for arc in enhanced(doc))


def test_a_doc_needs_a_tree(en):
    assert enhanced(en("")) == []
    with pytest.raises(ValueError, match="need a parse"):
        enhanced(en.make_doc("No tree"))
    with pytest.raises(TypeError, match="not str"):
        enhanced("No Doc")


def test_every_word_can_be_reached_from_the_root(odd_docs):
    for doc in odd_docs:
        arcs = [(arc.head.i, arc.dependent.i) for arc in enhanced(doc)]
        reached = {word for head, word in arcs if head == word}
        assert reached == {token.i for token in doc if token.head == token}
        for _ in doc:
            reached |= {word for head, word in arcs if head in reached}
        assert len(reached) == len(doc)


def test_it_agrees_with_the_english_treebank(shared):
    gold = list(read_treebank(shared / "treebanks" / "en_ewt-ud-dev.conllu"))[:400]
    cells = deps_cells(to_doc(spacy.blank("en").vocab, gold))
    expected = [cell for sentence in gold for cell in sentence.column(DEPS)]
    assert sum(map(str.__eq__, cells, expected)) > 0.98 * len(expected)
