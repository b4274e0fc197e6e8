"""The component among spaCy's other parts."""

import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from operator import attrgetter

import pytest
import spacy
from spacy import displacy
from spacy.matcher import DependencyMatcher, Matcher
from spacy.tokens import Doc

import spacy_depcomp

TEXTS = ["The cat chased a mouse.", "We sent the letter to Paris. It came back."] * 3


def test_importing_is_cheap_and_changes_nothing():
    script = """
import sys, spacy
from spacy.tokens import Token
spacy.blank("en")
ours = {name for name in sys.modules if name.startswith("spacy_depcomp")}
assert ours == {"spacy_depcomp", "spacy_depcomp.factories"}, ours
assert not Token.has_extension("head_prob")
assert spacy.blank("en").add_pipe("depcomp", config={"decoder": "arc_eager"})
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_sourcing(en, arcs, tmp_path):
    mine = spacy.blank("en")
    mine.add_pipe("depcomp", source=spacy_depcomp.load("en"))
    mine.to_disk(tmp_path)
    for nlp in (mine, spacy.load(tmp_path)):
        doc = nlp(TEXTS[0])
        assert arcs(doc) == arcs(en(TEXTS[0]))
        assert [chunk.text for chunk in doc.noun_chunks] == ["The cat", "a mouse"]
    assert spacy.blank("en").vocab.get_noun_chunks is not mine.vocab.get_noun_chunks


@pytest.mark.parametrize("lang", ["en", "de", "xx"])
def test_a_sourced_parser_brings_its_chunker_at_once(en, lang):
    """Under `n_process`, the first process only reads the Docs' bytes."""
    mine = spacy.blank(lang)
    mine.add_pipe("depcomp", source=en)
    doc = Doc(mine.vocab).from_bytes(en(TEXTS[0]).to_bytes())
    assert [chunk.text for chunk in doc.noun_chunks] == ["The cat", "a mouse"]


@pytest.mark.parametrize(("label", "is_own"), [("obj", False), ("oa", True)])
def test_the_labels_choose_the_chunker(label, is_own):
    nlp = spacy.blank("de")
    own = nlp.vocab.get_noun_chunks
    nlp.add_pipe("depcomp").add_label(label)
    assert (nlp.vocab.get_noun_chunks is own) == is_own


def test_sourcing_onto_the_wrong_tokenizer_warns(zh):
    with pytest.warns(UserWarning, match=r'spacy_depcomp.load\("zh"\)') as caught:
        spacy.blank("xx").add_pipe("depcomp", source=zh)
    assert [warning.filename for warning in caught] == [__file__]


def test_sourcing_onto_a_segmenter_does_not_warn(zh):
    mine = spacy.blank("zh")
    mine.tokenizer = type(zh.tokenizer)(mine.vocab)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mine.add_pipe("depcomp", source=zh)


def test_what_it_assigns(en):
    assigns = en.get_pipe_meta("depcomp").assigns
    assert {"token.lemma", "token.tag", "token.morph"} <= set(assigns)
    analysis = en.analyze_pipes()
    assert analysis["problems"] == {"depcomp": []}
    assert {"doc.spans", "token._.head_prob"} <= analysis["attrs"].keys()
    doc = en("Cats nap.")
    for name in assigns:
        kind, _, attribute = name.partition(".")
        attrgetter(attribute)({"doc": doc, "span": doc[:], "token": doc[0]}[kind])


def test_two_components(en, arcs):
    nlp = spacy.blank("en")
    nlp.add_pipe(
        "depcomp", name="first", source=spacy_depcomp.load("en", decoder="arc_eager")
    )
    nlp.add_pipe("depcomp", name="second", source=spacy_depcomp.load("en"))
    assert arcs(nlp(TEXTS[1])) == arcs(en(TEXTS[1]))


def test_an_earlier_parse_is_replaced_and_earlier_tags_stay(en, arcs):
    words = ["The", "cat", "chased", "a", "mouse", "."]
    pos = ["X", "", "", "", "", ""]
    doc = en(Doc(en.vocab, words, heads=[0] * 6, deps=["ROOT"] + ["dobj"] * 5, pos=pos))
    assert arcs(doc) == arcs(en(TEXTS[0]))
    assert [token.pos_ for token in doc][:3] == ["X", "NOUN", "VERB"]
    assert [child.text for child in doc[2].children] == ["cat", "mouse", "."]


def test_after_spacys_parser(en, shared, assert_trees):
    nlp = spacy.load(shared / "peers" / "spacy_en")
    nlp.add_pipe("depcomp", source=en)
    doc = nlp(TEXTS[0])
    assert_trees(doc)
    assert doc[0]._.head_prob > 0.5


def test_predict_changes_nothing(en):
    doc = en.make_doc(TEXTS[0])
    before = doc.to_bytes()
    en.get_pipe("depcomp").predict([doc])
    assert doc.to_bytes() == before


def test_pickling_and_threads(zh, en, arcs):
    for nlp, texts in ((zh, ["天黑了，我们回家吧。"] * 6), (en, TEXTS)):
        expected = [arcs(nlp(text)) for text in texts]
        copy = pickle.loads(pickle.dumps(nlp))
        with ThreadPoolExecutor(4) as threads:
            assert list(map(arcs, threads.map(copy, texts * 5))) == expected * 5


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes(method, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"""
import multiprocessing, spacy_depcomp

def summary(doc):
    spans = [span.text for span in [*doc.spans["clauses"], *doc.noun_chunks]]
    return spans, [(t.head.i, t.dep_, t._.head_prob) for t in doc]

if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    nlp = spacy_depcomp.load("zh")
    texts = ["他打开了窗户，我们都觉得很冷。", "她喜欢看书。"] * 2
    apart = list(map(summary, nlp.pipe(texts, n_process=2, batch_size=1)))
    assert apart == list(map(summary, nlp.pipe(texts)))
""",
        encoding="utf-8",
    )
    subprocess.run([sys.executable, script], check=True, timeout=120)


def test_memory_zone(en):
    for _ in range(2):
        with en.memory_zone():
            assert en("Zorbles quaff frumious ale.")[1].dep_


def test_matchers(en):
    doc = en(TEXTS[0])
    matcher = Matcher(en.vocab)
    matcher.add("object", [[{"DEP": "obj"}]])
    assert [span.text for span in matcher(doc, as_spans=True)] == ["mouse"]
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"DEP": "ROOT"}}
    subject = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "subject"}
    trees = DependencyMatcher(en.vocab)
    trees.add("clause", [[verb, {**subject, "RIGHT_ATTRS": {"DEP": "nsubj"}}]])
    assert [tokens for _, tokens in trees(doc)] == [[2, 1]]


def test_noun_chunks_merge_and_collapse(zh):
    nlp = spacy_depcomp.load("en")
    assert "a mouse" in displacy.render(
        nlp(TEXTS[0]), options={"collapse_phrases": True}
    )
    nlp.add_pipe("merge_noun_chunks")
    assert [t.text for t in nlp(TEXTS[0])] == ["The cat", "chased", "a mouse", "."]
    assert [chunk.text for chunk in zh("老师喜欢这本书。").noun_chunks] == [
        "老师",
        "这本书",
    ]


@pytest.mark.parametrize(
    ("name", "options", "error", "cause"),
    [
        ("fr", {}, OSError, "No pipeline at 'fr'"),
        ("en", {"decoder": "best"}, ValueError, "Unknown decoder 'best'.*eisner"),
        ("en", {"decoder": "yamada"}, ValueError, "does not fit.*arc_eager"),
        ("en", {"max_length": 0}, ValueError, "max_length must be from 1"),
        ("en", {"speed": 2}, TypeError, "Unknown option 'speed'"),
    ],
)
def test_bad_loads(name, options, error, cause):
    with pytest.raises(error, match=cause):
        spacy_depcomp.load(name, **options)
