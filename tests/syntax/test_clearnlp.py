"""The ClearNLP scheme, from trees that are written as word/UPOS/XPOS/head/label."""

import pickle
import random

import pytest
import spacy
from spacy.tokens import Doc, DocBin

from spacy_depcomp.pipeline.scheme import set_clearnlp_scheme
from spacy_depcomp.syntax.clearnlp import (
    CLEARNLP_LABELS,
    UD_LABELS,
    heirs_of,
    to_clearnlp,
    ud_tree,
)
from spacy_depcomp.syntax.noun_chunks import noun_chunks
from spacy_depcomp.syntax.rewrite_rules import RewriteRules

LEMMAS = {"is": "be", "was": "be", "n't": "not", "made": "make", "gave": "give"}
PHRASES = """Ann/PROPN/NNP/2/nsubj Lee/PROPN/NNP/0/flat gave/VERB/VBD/2/ROOT
some/DET/DT/2/obj to/ADP/IN/5/case him/PRON/PRP/2/obl in/ADP/IN/7/case
Rome/PROPN/NNP/2/obl ./PUNCT/./2/punct"""
CASES = {
    PHRASES: """Ann:compound:Lee Lee:nsubj:gave gave:ROOT:gave some:dobj:gave
    to:dative:gave him:pobj:to in:prep:gave Rome:pobj:in .:punct:gave""",
    # a copula
    """She/PRON/PRP/4/nsubj is/AUX/VBZ/4/cop n't/PART/RB/4/advmod a/DET/DT/4/det
    pilot/NOUN/NN/4/ROOT ./PUNCT/./4/punct""": """She:nsubj:is is:ROOT:is n't:neg:is
    a:det:pilot pilot:attr:is .:punct:is""",
    """It/PRON/PRP/3/nsubj was/AUX/VBD/3/cop in/ADP/IN/3/case
    Oslo/PROPN/NNP/3/ROOT""": ("It:nsubj:was was:ROOT:was in:prep:was Oslo:pobj:in"),
    """Trouble/NOUN/NN/5/nsubj:outer was/AUX/VBD/5/cop that/SCONJ/IN/5/mark
    it/PRON/PRP/5/nsubj is/AUX/VBZ/5/cop wet/ADJ/JJ/5/ROOT""": """Trouble:nsubj:was
    was:ROOT:was that:mark:is it:nsubj:is is:ccomp:was wet:acomp:is""",
    # a passive
    """It/PRON/PRP/2/nsubj:pass was/AUX/VBD/2/aux:pass sold/VERB/VBN/2/ROOT
    by/ADP/IN/4/case us/PRON/PRP/2/obl:agent""": """It:nsubjpass:sold was:auxpass:sold
    sold:ROOT:sold by:agent:sold us:pobj:by""",
    # coordination
    """tea/NOUN/NN/0/ROOT ,/PUNCT/,/2/punct milk/NOUN/NN/0/conj and/CCONJ/CC/4/cc
    jam/NOUN/NN/0/conj""": """tea:ROOT:tea ,:punct:tea milk:conj:tea and:cc:milk
    jam:conj:milk""",
    # clauses
    """We/PRON/PRP/1/nsubj made/VERB/VBD/1/ROOT it/PRON/PRP/1/obj work/VERB/VB/1/xcomp
    by/SCONJ/IN/5/mark waiting/VERB/VBG/1/advcl""": """We:nsubj:made made:ROOT:made
    it:nsubj:work work:ccomp:made by:prep:made waiting:pcomp:by""",
    """Take/VERB/VB/0/ROOT what/PRON/WP/0/obj you/PRON/PRP/3/nsubj
    need/VERB/VBP/1/acl:relcl""": """Take:ROOT:Take what:dobj:need you:nsubj:need
    need:ccomp:Take""",
    """There/PRON/EX/1/expl is/VERB/VBZ/1/ROOT time/NOUN/NN/1/nsubj""": (
        "There:expl:is is:ROOT:is time:attr:is"
    ),
    # fixed expressions, money, and a subtype that the rules do not name
    """Pay/VERB/VB/0/ROOT $/SYM/$/0/obj 5/NUM/CD/1/nummod because/ADP/IN/5/case
    of/ADP/IN/3/fixed it/PRON/PRP/0/obl:cause""": """Pay:ROOT:Pay $:nmod:5 5:dobj:Pay
    because:prep:Pay of:pcomp:because it:pobj:because""",
}


@pytest.fixture(scope="module")
def vocab():
    return spacy.blank("en").vocab


def parsed(vocab, tree):
    words, pos, tags, heads, deps = zip(
        *(w.split("/") for w in tree.split()), strict=True
    )
    lemmas = [LEMMAS.get(word, word.lower()) for word in words]
    columns = {"pos": pos, "tags": tags, "heads": map(int, heads), "deps": deps}
    return Doc(vocab, words, lemmas=lemmas, **{k: [*v] for k, v in columns.items()})


def tree_of(doc):
    return [token.head.i for token in doc], [token.dep_ for token in doc]


def converted(vocab, tree=PHRASES):
    return to_clearnlp([parsed(vocab, tree)]).docs[0]


@pytest.mark.parametrize("tree", CASES, ids=range(len(CASES)))
def test_a_construction_gets_the_arcs_of_spacys_pipelines(vocab, tree):
    doc = converted(vocab, tree)
    assert [f"{t}:{t.dep_}:{t.head}" for t in doc] == CASES[tree].split()


def test_docs_convert_alike_in_a_batch_and_only_once(vocab):
    docs = [parsed(vocab, tree) for tree in CASES]
    to_clearnlp([Doc(vocab), docs[0]])
    to_clearnlp([*docs[:3], Doc(vocab), *docs[3:]])
    assert [*map(tree_of, docs)] == [tree_of(converted(vocab, t)) for t in CASES]
    assert ud_tree(docs[0]) == tree_of(parsed(vocab, PHRASES))
    assert to_clearnlp([]).docs == []


def test_any_trees_stay_trees_with_their_sentences(vocab, assert_trees):
    rng = random.Random(0)
    rows = [word.split("/") for tree in CASES for word in tree.split()]
    for _ in range(300):
        heads, starts = [], []
        for length in rng.choices(range(1, 12), k=3):
            order = rng.sample(range(len(heads), len(heads) + length), length)
            found = {w: rng.choice(order[: i or 1]) for i, w in enumerate(order)}
            starts.append(len(heads))
            heads += [found[word] for word in sorted(found)]
        labels = [*UD_LABELS[1:], *["case", "cop", "conj", "flat"] * 5]
        deps = ["ROOT" if i == h else rng.choice(labels) for i, h in enumerate(heads)]
        words, pos, tags, *_ = map(
            list, zip(*rng.choices(rows, k=len(heads)), strict=True)
        )
        doc = Doc(vocab, words, pos=pos, tags=tags, heads=heads, deps=deps)
        to_clearnlp([doc])
        assert_trees(doc)
        assert [sentence.start for sentence in doc.sents] == starts
        assert {token.dep_ for token in doc} <= {*CLEARNLP_LABELS}
        assert ud_tree(doc) == (heads, deps)


def test_whitespace_changes_nothing(vocab):
    words = ["Sit", "down", "\n"]
    tree = {"heads": [0, 0, 1], "deps": ["ROOT", "advmod", "dep"]}
    doc = Doc(vocab, words, pos=["VERB", "ADV", "SPACE"], **tree)
    to_clearnlp([doc])
    assert tree_of(doc) == ([0, 0, 1], ["ROOT", "prt", "dep"])


def test_tags_follow_spacys_unless_an_earlier_component_set_them(vocab):
    assert converted(vocab)[3].pos_ == "PRON"
    doc = parsed(vocab, PHRASES)
    to_clearnlp([doc], doc.to_array("POS") > 0)
    assert doc[3].pos_ == "DET"


@pytest.mark.parametrize(
    ("deps", "fault"), [(["SBV", "ROOT"], "'SBV'"), (None, "no label")]
)
def test_a_tree_of_another_scheme_is_refused(vocab, deps, fault):
    good = parsed(vocab, PHRASES)
    bad = Doc(vocab, ["a", "b"], heads=deps and [1, 1], deps=deps)
    with pytest.raises(ValueError, match=fault):
        to_clearnlp([good, bad])
    assert tree_of(good) == tree_of(parsed(vocab, PHRASES))


def test_either_chunker_finds_spacys_chunks_after_saving(vocab):
    saved = DocBin(docs=[converted(vocab)]).to_bytes()
    for is_ours in (False, True):
        blank = spacy.blank("en").vocab
        if is_ours:
            blank.get_noun_chunks = noun_chunks
        [doc] = DocBin().from_bytes(saved).get_docs(blank)
        assert [*map(str, doc.noun_chunks)] == ["Ann Lee", "some", "him", "Rome"]


def test_the_ud_tree_goes_where_the_doc_goes(vocab):
    doc, original = converted(vocab), tree_of(parsed(vocab, PHRASES))
    saved = DocBin(docs=[doc], store_user_data=True).to_bytes()
    [loaded] = (
        DocBin(store_user_data=True).from_bytes(saved).get_docs(spacy.vocab.Vocab())
    )
    joined = Doc.from_docs([converted(vocab, [*CASES][1]), doc])
    cut = [*joined.sents][1].as_doc(copy_user_data=True)
    for each in (doc, loaded, cut, pickle.loads(pickle.dumps(doc))):
        assert ud_tree(each) == original
    assert ud_tree(joined).heads[6:] == [head + 6 for head in original[0]]


def test_a_doc_in_ud_has_no_other_tree(vocab):
    doc, ud = converted(vocab), parsed(vocab, PHRASES)
    doc.from_array(["HEAD", "DEP"], ud.to_array(["HEAD", "DEP"]))
    assert ud_tree(ud) is ud_tree(doc) is ud_tree(Doc(vocab)) is heirs_of(ud) is None


@pytest.mark.parametrize("edit", ["head", "label", "merge", "lose"])
def test_the_ud_tree_of_an_edited_doc_is_refused(vocab, edit):
    doc = converted(vocab)
    if edit == "head":
        doc[6].head = doc[5]
    elif edit == "label":
        doc[4].dep_ = "prep"
    elif edit == "merge":
        with doc.retokenize() as retokenizer:
            retokenizer.merge(doc[:2])
    else:
        doc.user_data.clear()
    with pytest.raises(ValueError, match="Parse it again"):
        ud_tree(doc)


def test_an_arc_has_the_confidence_of_the_one_that_it_was_made_from(en):
    texts = ["She is in the garden with a friend.\nWe left.", "", "A book of poems."]
    before, after = list(en.pipe(texts)), list(en.pipe(texts))
    set_clearnlp_scheme(after)
    for old, new in zip(before[::2], after[::2], strict=True):
        heirs = heirs_of(new)
        assert heirs != sorted(heirs)
        for token, heir in zip(old, heirs, strict=True):
            assert token.is_space or 0 < token._.head_prob == new[heir]._.head_prob
            assert token._.dep_prob == new[heir]._.dep_prob
        assert [s._.tree_prob for s in old.sents] == [s._.tree_prob for s in new.sents]
    assert heirs_of(after[2])[2:4] == [3, 2]


@pytest.mark.parametrize(
    ("rule", "fault"), [("[dep] dep", "not a rule"), ("[dep] -> dpe", "'dpe'")]
)
def test_a_slip_in_the_table_is_named(rule, fault):
    with pytest.raises(ValueError, match=fault):
        RewriteRules(f"== A stage\n{rule}\n", ["dep"])
