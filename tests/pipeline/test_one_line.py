"""`nlp.add_pipe("depcomp")`, with no training."""

import shutil
import threading

import pytest
import spacy
from spacy.tokens import Span
from spacy.training import Example

import spacy_depcomp
from spacy_depcomp.pipeline import loading
from spacy_depcomp.threads import map_in_threads
from spacy_depcomp.training.corpus import treebank_reader

TEXTS = {
    "en": "The board sent Maria Lopez a letter. She opened it in Berlin.",
    "zh": "王芳在上海买了一台电脑，第二天就坏了。 她很生气。",
}


def summary(doc):
    words = [(t.text, t.head.i, t.dep_, t.pos_, t._.head_prob) for t in doc]
    spans = [*doc.noun_chunks, *doc.spans.get("clauses", ())]
    return words, [span.text for span in spans]


def one_line(lang, **config):
    nlp = spacy.blank(lang)
    nlp.add_pipe("depcomp", config=config)
    return nlp


@pytest.mark.parametrize("lang", TEXTS)
def test_it_parses_as_the_bundled_pipeline_does(lang, request):
    expected = summary(request.getfixturevalue(lang)(TEXTS[lang]))
    assert summary(one_line(lang)(TEXTS[lang])) == expected
    docs = one_line(lang).pipe([TEXTS[lang]] * 2, n_process=2, batch_size=1)
    assert list(map(summary, docs)) == [expected] * 2


@pytest.mark.parametrize("lang", TEXTS)
def test_a_saved_pipeline_keeps_its_weights(lang, request, tmp_path, monkeypatch):
    expected = summary(request.getfixturevalue(lang)(TEXTS[lang]))
    nlp = one_line(lang)
    nlp.to_disk(tmp_path)
    monkeypatch.setitem(loading.BUNDLED, lang, tmp_path / "upgraded")
    for copy in (spacy.load(tmp_path), one_line(lang).from_bytes(nlp.to_bytes())):
        assert summary(copy(TEXTS[lang])) == expected


def test_settings_are_the_bundled_parsers_unless_given():
    for config, wanted in [({}, "mst"), ({"decoder": "eisner"}, "eisner")]:
        nlp = one_line("en", **config)
        nlp("Hello")
        assert nlp.get_pipe("depcomp").settings.decoder.name == wanted
    assert "clauses" not in one_line("zh", hierarchical=False)(TEXTS["zh"]).spans


def test_a_folder_need_not_outlive_the_saved_pipeline(trained, arcs, tmp_path):
    trained[0].to_disk(tmp_path / "source")
    one_line("en", pipeline=str(tmp_path / "source")).to_disk(tmp_path / "mine")
    shutil.rmtree(tmp_path / "source")
    doc = spacy.load(tmp_path / "mine")(TEXTS["en"])
    assert arcs(doc) == arcs(trained[0](TEXTS["en"])) and "clauses" in doc.spans


@pytest.mark.parametrize(
    ("lang", "config", "error", "cause"),
    [
        ("de", {}, ValueError, "not trained"),
        ("en", {"model": {"width": 24}}, ValueError, "not trained"),
        ("en", {"pipeline": "zh"}, ValueError, "parses the language 'zh'"),
        ("en", {"pipeline": "nowhere"}, OSError, "No pipeline at 'nowhere'"),
    ],
)
def test_refusals(lang, config, error, cause):
    with pytest.raises(error, match=cause):
        one_line(lang, **config)("Hello")


@pytest.mark.parametrize("has_parsed", [False, True])
def test_training_starts_from_nothing(tiny_treebank, has_parsed, tmp_path):
    nlp = one_line("en")
    examples = list(treebank_reader(tiny_treebank)(nlp))
    if has_parsed:
        nlp("Hello")
    else:
        with pytest.raises(ValueError, match="not trained"):
            nlp.update(examples)
    nlp.initialize(lambda: examples)
    nlp.to_disk(tmp_path)
    parser = spacy.load(tmp_path).get_pipe("depcomp")
    assert set(parser.labels) == {t.dep_ for eg in examples for t in eg.reference}
    assert parser.settings.decoder.name == "eisner"
    assert not parser.model.get_ref("tagger").get_param("W").any()


def test_finding_words_keeps_entities_and_spans():
    nlp = one_line("zh")
    doc = nlp.make_doc("我们在北京大学学习汉语。")
    doc.ents, doc.spans["mine"] = [Span(doc, 3, 7, "ORG")], [Span(doc, 9, 10, "X")]
    assert nlp(doc) is doc and doc[0].text == "我们"
    assert [(e.text, e.label_) for e in doc.ents] == [("北京大学", "ORG")]
    assert [span.text for span in doc.spans["mine"]] == ["汉"]


def test_a_sourced_parser_finds_words_too(tmp_path):
    source, nlp = spacy_depcomp.load("zh"), spacy.blank("zh")
    nlp.add_pipe("depcomp", source=source)
    nlp.to_disk(tmp_path)
    for mine in (nlp, spacy.load(tmp_path)):
        assert summary(mine(TEXTS["zh"])) == summary(source(TEXTS["zh"]))


@pytest.mark.parametrize("lang", TEXTS)
def test_replacing_a_stock_parser(lang, assert_trees):
    reason = f"needs spaCy's {lang}_core_web_sm"
    nlp = pytest.importorskip(f"{lang}_core_web_sm", reason=reason).load()
    before = nlp(TEXTS[lang])
    nlp.replace_pipe("parser", "depcomp")
    doc = nlp(TEXTS[lang])
    assert_trees(doc)
    assert [t.text for t in doc] == [t.text for t in before]
    assert list(map(str, doc.ents)) == list(map(str, before.ents)) != []
    assert "obj" in {token.dep_ for token in doc}


def test_load_selects_components():
    assert spacy_depcomp.load("en", disable="depcomp").disabled == ["depcomp"]
    assert spacy_depcomp.load("en", exclude=["depcomp"]).component_names == []
    assert spacy_depcomp.load("en", enable=["depcomp"]).pipe_names == ["depcomp"]


def test_evaluate_reports_tags_and_lemmas(en):
    reference = en(TEXTS["en"])
    reference[0].lemma_ = reference[1].lemma_ = "wrong"
    scores = en.evaluate([Example(en.make_doc(TEXTS["en"]), reference)])
    assert scores["lemma_acc"] == pytest.approx(1 - 2 / len(reference))
    assert scores["tag_acc"] == scores["pos_acc"] == scores["morph_acc"] == 1


@pytest.mark.parametrize("lang", TEXTS)
def test_threads_give_the_same_results_in_order(lang, request):
    texts = [TEXTS[lang][: i + 1] for i in range(20)]
    expected = list(map(summary, request.getfixturevalue(lang).pipe(texts)))
    nlp, before = spacy_depcomp.load(lang, threads=3), threading.active_count()
    assert list(map(summary, nlp.pipe(texts, batch_size=2))) == expected
    docs = nlp.pipe(texts, batch_size=2)
    next(docs)
    assert threading.active_count() > before
    docs.close()
    assert threading.active_count() == before


def test_threads_overlap_and_read_little_ahead():
    meeting, items = threading.Barrier(2, timeout=30), iter(range(100))
    results = map_in_threads(lambda i: i < 2 and meeting.wait(), items, 2)
    assert {next(results), next(results)} == {0, 1}
    assert next(items) <= 4


@pytest.mark.parametrize("is_in_reading", [False, True])
def test_an_error_comes_after_the_results_before_it(is_in_reading):
    numbers, found = [1, 2, 0, 4], []
    if is_in_reading:
        results = map_in_threads(abs, (4 // n for n in numbers), 2)
    else:
        results = map_in_threads(lambda n: 4 // n, numbers, 2)
    with pytest.raises(ZeroDivisionError):
        found.extend(results)
    assert found == [4, 2]
