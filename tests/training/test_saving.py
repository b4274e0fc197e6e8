import json
import pickle
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc

import spacy_depcomp

TEXT = "He cooks, the old cat sleeps. Today, she reads a letter."
FORMAT_1 = Path(__file__).parents[1] / "data" / "format-1"


def summary(doc):
    return [(t.text, t.head.i, t.dep_, t.pos_, t._.head_prob) for t in doc]


@pytest.fixture
def saved(trained, tmp_path):
    trained[0].to_disk(tmp_path)
    return tmp_path


def test_disk_and_bytes_give_equal_parses(trained, untrained, saved):
    nlp, _ = trained
    other, examples = untrained(hierarchical=True, decoder="mst")
    other.initialize(lambda: examples[:1])
    parser = other.get_pipe("depcomp").from_bytes(nlp.get_pipe("depcomp").to_bytes())
    assert parser.labels == nlp.get_pipe("depcomp").labels
    from_bytes = spacy.util.load_model_from_config(nlp.config).from_bytes(
        nlp.to_bytes()
    )
    for copy in (other, from_bytes, spacy.load(saved)):
        assert summary(copy(TEXT)) == summary(nlp(TEXT))


@pytest.mark.parametrize("is_on_disk", [False, True])
def test_excluding_the_model(trained, untrained, tmp_path, is_on_disk):
    parser = trained[0].get_pipe("depcomp")

    def copy(saving, loading):
        blank = untrained(hierarchical=True, decoder="mst")[0].get_pipe("depcomp")
        if not is_on_disk:
            return blank.from_bytes(parser.to_bytes(exclude=saving), exclude=loading)
        parser.to_disk(tmp_path, exclude=saving)
        return blank.from_disk(tmp_path, exclude=loading)

    with pytest.raises((ValueError, FileNotFoundError), match="model"):
        copy(["model"], [])
    for saving in (["model"], []):
        labelled = copy(saving, ["model"])
        assert labelled.labels == parser.labels
        with pytest.raises(ValueError, match="not trained"):
            labelled(Doc(labelled.vocab, ["Hello"]))
    assert len(parser.to_bytes(exclude=["model", "vocab"])) < 1000
    labelled.from_bytes(parser.to_bytes(exclude=["cfg"]), exclude=["cfg"])
    expected = summary(parser(trained[0].make_doc(TEXT)))
    assert summary(labelled(trained[0].make_doc(TEXT))) == expected


def test_an_untrained_component_saves_too(untrained, tmp_path):
    untrained()[0].to_disk(tmp_path)
    with pytest.raises(ValueError, match="not trained"):
        spacy.load(tmp_path)("Hello")


def test_a_newer_format(saved):
    cfg = saved / "depcomp" / "cfg"
    cfg.write_text(json.dumps(json.loads(cfg.read_bytes()) | {"format": 3}))
    with pytest.raises(ValueError, match="format 3.*Upgrade"):
        spacy.load(saved)


@pytest.mark.parametrize("name", ["cfg", "model"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b"nsubj", b"nsubx").replace(b"dense", b"tense"),
        pickle.dumps,
    ],
)
def test_a_damaged_file(saved, name, damage):
    file = saved / "depcomp" / name
    file.write_bytes(damage(file.read_bytes()))
    with pytest.raises(ValueError, match="damaged"):
        spacy.load(saved)


def test_loading_never_unpickles(monkeypatch):
    for name in ("load", "loads", "Unpickler"):
        monkeypatch.setattr(pickle, name, None)
    assert spacy_depcomp.load("zh")("你好")[0].dep_


@pytest.mark.parametrize(
    "folder", sorted(FORMAT_1.glob("*/")), ids=lambda path: path.name
)
def test_format_1_still_opens(folder):
    """Never rebuild these pipelines: they stand for the ones that users have saved."""
    for case in json.loads((folder / "expected.json").read_bytes()):
        nlp = spacy_depcomp.load(folder, **case["options"])
        words, _, _, tags = map(list, zip(*case["parse"], strict=True))
        doc = nlp(case.get("text") or Doc(nlp.vocab, words, pos=tags))
        assert [[t.text, t.head.i, t.dep_, t.pos_] for t in doc] == case["parse"]


@pytest.mark.parametrize("name", ["zh", "en"])
def test_bundled_pipelines(name):
    folder = Path(spacy_depcomp.__file__).parent / "pretrained" / name
    meta = json.loads((folder / "meta.json").read_bytes())
    assert meta["license"] == "CC BY-SA 4.0"
    assert meta["labels"]["depcomp"] and meta["performance"]["dep_las"] > 0.8
    assert all(source["author"] and source["license"] for source in meta["sources"])
    assert not any(spacy.util.load_config(folder / "config.cfg")["paths"].values())
