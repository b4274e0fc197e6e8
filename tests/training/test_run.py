"""What `depcomp train` checks, keeps and chooses. Each run is a few steps long."""

import re
import shutil
import sys

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from typer.testing import CliRunner

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.resources.lexicon import Lexicon
from spacy_depcomp.training import encoders
from spacy_depcomp.training import run as training_run
from spacy_depcomp.training.configs import (
    FOLDER,
    choose_config,
    for_language,
    overridden,
)
from spacy_depcomp.training.corpus import treebank_reader
from spacy_depcomp.training.encoders import fitted_layers

WIDTHS = ("width", "arc_width", "label_width", "action_width")
SMALL = [f"components.depcomp.model.{name}=16" for name in WIDTHS]
QUICK = ["training.dropout=0.0", "training.optimizer.learn_rate.initial_rate=0.02"]
CHINESE = """1\t我们\t_\tPRON\t_\t_\t2\tnsubj\t_\tSpaceAfter=No
2\t喜欢\t_\tVERB\t_\t_\t0\troot\t_\tSpaceAfter=No
3\t老师\t_\tNOUN\t_\t_\t2\tobj\t_\tSpaceAfter=No

"""


@pytest.fixture
def train(tiny_treebank, tmp_path):
    """Trains into tmp_path/out. An option with = in it is a setting."""

    def train(*options, data=tiny_treebank, dev=None, output=tmp_path / "out"):
        arguments = ["train", data, dev or data, "-o", output]
        for option in ("--lang", "xx", *SMALL, *options):
            arguments += ["--set", option] if "=" in str(option) else [option]
        return CliRunner().invoke(app, list(map(str, arguments)))

    return train


@pytest.fixture
def chinese(tmp_path, monkeypatch):
    monkeypatch.setattr("spacy_depcomp.training.lexicons.chinese_lexicon", Lexicon)
    (tmp_path / "zh.conllu").write_text(CHINESE * 6, encoding="utf-8")
    return tmp_path / "zh.conllu"


def assert_refused(result, cause):
    assert result.exit_code == 1 and cause in result.stderr, result.stderr
    assert "DEP_LAS" not in result.stderr


def test_the_last_step_is_always_evaluated(train, tmp_path):
    result = train("training.max_steps=90", "training.eval_frequency=1000", *QUICK)
    assert result.exit_code == 0, result.stderr
    [report] = re.findall("The last step.*", result.stderr)
    nlp = spacy_depcomp.load(tmp_path / "out")
    assert nlp.config["training"]["max_steps"] == 90
    last, first = map(float, re.findall(r"\d\.\d\d", report))
    scores = nlp.meta["performance"]
    assert (scores["dep_uas"] + scores["dep_las"]) / 2 == pytest.approx(last, abs=0.01)
    assert last > first + 0.3


def test_max_epochs_is_fitted_like_epochs(train, tmp_path):
    assert train("training.max_epochs=3").exit_code == 0
    training = spacy.util.load_config(tmp_path / "out" / "config.cfg")["training"]
    assert training["max_steps"] == 3 and training["eval_frequency"] == 1


def test_a_general_config_gets_the_languages_tokenizer(train, chinese, tmp_path):
    options = ["--config", FOLDER / "default.cfg", "--epochs", 1]
    result = train(*options, "--lang", "zh", data=chinese)
    assert result.exit_code == 0 and "Warning" not in result.stderr
    assert len(spacy.load(tmp_path / "out").make_doc("我们喜欢老师")) == 3
    assert "Warning: the tokenizer finds" in train(*options, data=chinese).stderr


@pytest.mark.parametrize(
    ("name", "lang", "tokenizer"),
    [
        ("vectors", "zh", "depcomp.ChineseSegmenter.v1"),
        ("en", "zh", "depcomp.ChineseSegmenter.v1"),
        ("zh_trf", "zh", "depcomp.TransformerSegmenter.v1"),
        ("zh", "de", "depcomp.MultiwordTokenizer.v1"),
        ("default", "ja", "spacy.ja.JapaneseTokenizer"),
    ],
)
def test_tokenizers(name, lang, tokenizer):
    config = for_language(spacy.util.load_config(FOLDER / f"{name}.cfg"), lang)
    assert config["nlp"]["tokenizer"]["@tokenizers"] == tokenizer


def test_a_docbin_keeps_its_entities_and_categories(tmp_path):
    nlp = spacy.blank("xx")
    words, tree = ["Ann", "left"], {"heads": [1, 1], "deps": ["nsubj", "ROOT"]}
    docs = [Doc(nlp.vocab, words, ents=["B-PER", "O"], **tree)]
    docs += [Doc(nlp.vocab, words, **tree) for _ in range(3)]
    docs[1].cats, docs[2].spans["sc"] = {"news": 1.0}, [docs[2][:1]]
    docs[3][0].head = docs[3][0]  # a label with no head
    DocBin(docs=docs).to_disk(tmp_path / "a.spacy")
    examples = list(treebank_reader(tmp_path / "a.spacy")(nlp))
    named, sorted_, spanned, headless = (example.reference for example in examples)
    assert named.ents[0].label_ == "PER" and sorted_.cats == {"news": 1.0}
    assert spanned.spans["sc"][0].text == "Ann" and headless[0].dep_ == "nsubj"
    assert not any(example.predicted.ents for example in examples)
    ner = nlp.add_pipe("ner")
    nlp.initialize(lambda: examples)
    assert ner.labels == ("PER",)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "d$v.conllu: the treebank has no sentences"),
        ("1\ta\t_\t_\t_\t_\t_\t_\t_\t_\n", "d$v.conllu: the treebank has no labelled"),
        (CHINESE * 20 + "1\ta\n", "d$v.conllu:81"),
        (None, "d$v.conllu: No such file"),
    ],
    ids=["empty", "no arcs", "malformed", "missing"],
)
def test_a_bad_dev_file_is_found_first(train, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "d$v.conllu").write_text(content, encoding="utf-8")
    assert_refused(train(dev=tmp_path / "d$v.conllu"), cause)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--config", FOLDER / "vectors.cfg"], "vectors, but none are given"),
        (["--config", FOLDER / "vectors.cfg", "paths.vectors=./no"], "./no: not a"),
        (["training.eval_frequency=0"], "eval_frequency must be 1 or more"),
        (["training.max_steps=many"], "whole numbers"),
        (["--encoder", ".", "--preset", "mira"], "--preset or --encoder"),
        (["--encoder", ".", "--prune", 2], "--prune or --encoder"),
        (["--encoder", "./missing"], "'./missing' is not a folder"),
        (["--encoder", ".", "--config", FOLDER / "default.cfg"], "no paths.encoder"),
    ],
)
def test_bad_options(train, options, cause):
    assert_refused(train(*options), cause)


def test_a_missing_tokenizer_package(train, monkeypatch):
    monkeypatch.setitem(sys.modules, "natto", None)
    assert_refused(train("--lang", "ko"), "KoreanTokenizer needs a package")


def test_dollars_in_paths(train, tiny_treebank, tmp_path):
    data = shutil.copy(tiny_treebank, tmp_path / "a$b${c.d}.conllu")
    result = train("--epochs", 1, data=data, output=tmp_path / "$out")
    assert result.exit_code == 0, result.stderr
    assert spacy_depcomp.load(tmp_path / "$out")("Dogs bark")[0].dep_


@pytest.mark.parametrize(
    "name", ["config.cfg", "meta.json", "vocab/a", "depcomp", "model-best/notes.txt"]
)
def test_a_users_files_are_not_replaced(train, tmp_path, name):
    file = tmp_path / "out" / name
    file.parent.mkdir(parents=True)
    file.write_text("mine")
    assert_refused(train(), "did not save")
    assert file.read_text() == "mine"


def test_training_again_replaces_only_the_pipeline(train, tiny_treebank, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    data = shutil.copy(tiny_treebank, out)
    assert train("--epochs", 1, data=data).exit_code == 0
    shutil.copytree(out, tmp_path / "copy", ignore=shutil.ignore_patterns("*.conllu"))
    shutil.move(tmp_path / "copy", out / "model-best")  # as an interruption leaves it
    assert train("--epochs", 1, data=data).exit_code == 0
    assert (out / "tiny.conllu").exists() and not (out / "model-best").exists()
    assert_refused(train(data=shutil.copy(data, out / "vocab")), "is an input")
    assert_refused(train(output=data), "must be a folder")


@pytest.mark.parametrize(
    ("depth", "layers"), [(1, [[1]]), (2, [[1], [2]]), (6, [[2, 3], [5, 6]])]
)
def test_layers_fit_a_shallow_encoder(depth, layers):
    assert fitted_layers([[2, 3, 4], [6, 7, 8]], depth) == layers


def config_with_adapters(n_adapted):
    tok2vec, layers = "components.depcomp.model.tok2vec", [[3, 4, 5], [7]]
    settings = {
        "nlp.tokenizer.layers": layers,
        f"{tok2vec}.layers": layers,
        f"{tok2vec}.adapted_layers": n_adapted,
    }
    return overridden(choose_config("zh", None, has_encoder=True), settings)


@pytest.mark.parametrize(
    ("depth", "n_adapted", "layers"),
    [(2, 0, [[1, 2], [2]]), (6, 1, [[3, 4], [5]]), (12, 3, [[3, 4, 5], [7]])],
)
def test_adapters_fit_a_shallow_encoder(monkeypatch, depth, n_adapted, layers):
    monkeypatch.setattr(encoders, "_depth_of", lambda name: depth)
    config = config_with_adapters(3)
    config = overridden(config, encoders.encoder_settings(config, {}))
    tok2vec = config["components"]["depcomp"]["model"]["tok2vec"]
    assert tok2vec["adapted_layers"] == n_adapted
    assert tok2vec["layers"] == config["nlp"]["tokenizer"]["layers"] == layers


def test_more_adapted_layers_than_the_encoder_has(monkeypatch):
    monkeypatch.setattr(encoders, "_depth_of", lambda name: 2)
    wanted = {"components.depcomp.model.tok2vec.adapted_layers": 2}
    with pytest.raises(ValueError, match=r"has 2 layers.* 2 adapted above"):
        encoders.encoder_settings(config_with_adapters(2), wanted)


@pytest.mark.parametrize("lang", ["zh", "en", "ja"])
def test_the_config_for_an_encoder(lang):
    config = choose_config(lang, None, has_encoder=True)
    assert config["paths"]["encoder"]
    assert config["nlp"]["tokenizer"]["@tokenizers"] != "spacy.Tokenizer.v1"


def test_an_encoder_and_its_cache(train, tiny_encoder, tmp_path, monkeypatch):
    from spacy_depcomp.models.transformer.encoder import Encoder

    monkeypatch.chdir(tiny_encoder.parent)
    out = tmp_path / "$out"
    options = ["--encoder", tiny_encoder.name, "--lang", "de", "--epochs", 1]

    def interrupt(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(training_run, "export_pipeline", interrupt)
        assert train(*options, output=out).exit_code
    assert list((out / "feature-cache").glob("*.sqlite"))

    caches, features = [], Encoder._features
    with monkeypatch.context() as patch:

        def record(self, keys, cache):
            caches.append(cache)
            return features(self, keys, cache)

        patch.setattr(Encoder, "_features", record)
        result = train(*options, output=out)
    assert result.exit_code == 0, result.stderr
    assert all(caches) and not (out / "feature-cache").exists()
    assert "feature-cache" not in (out / "config.cfg").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    nlp = spacy_depcomp.load(out)
    assert nlp.config["paths"]["encoder"] == str(tiny_encoder.resolve())
    assert nlp.lang == "de" and nlp("Dogs bark")[0].dep_
    too_deep = "components.depcomp.model.tok2vec.layers=[[3]]"
    assert_refused(train("--encoder", tiny_encoder, too_deep), "has 2 layers")


def test_a_chinese_encoder_and_a_cache_of_ones_own(
    train, chinese, tiny_encoder, tmp_path
):
    settings = [
        f"paths.features={tmp_path / 'mine'}",
        "corpora.train.generated_words=0",
    ]
    options = ["--encoder", tiny_encoder, "--lang", "zh", "--epochs", 1, *settings]
    result = train(*options, data=chinese)
    assert result.exit_code == 0, result.stderr
    assert list((tmp_path / "mine").glob("*.sqlite"))
    nlp = spacy_depcomp.load(tmp_path / "out")
    tokenizer = nlp.config["nlp"]["tokenizer"]
    assert (tokenizer["encoder"], tokenizer["layers"]) == (
        str(tiny_encoder),
        [[1, 2], [2]],
    )
    assert "mine" not in nlp.config.to_str() and nlp("我们喜欢老师")[0].dep_
