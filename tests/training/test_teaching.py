"""Parts and subjects, in a toy Chinese whose words have one character each."""

from itertools import permutations
from random import Random

import pytest
from typer.testing import CliRunner

import spacy_depcomp
from spacy_depcomp.cli import app
from spacy_depcomp.formats.conll import parse_treebank
from spacy_depcomp.training.configs import choose_config
from spacy_depcomp.training.parts import chinese_paragraphs, run_on_sentences
from spacy_depcomp.training.subjects import cases_comment, cases_in, teach_subjects
from spacy_depcomp.training.teaching import edit_saved

PAIRS = list(permutations("猫狗牛马羊鸡鸭", 2))
SEEN, UNSEEN = PAIRS[1:], PAIRS[0]
# Whoever is scolded cries, but whoever wins laughs. The two have the same tree.
SCOLDS, WINS = "{}骂{}，哭了。", "{}赢{}，笑了。"
TREE = """NOUN 2 nsubj, VERB 0 root, NOUN 2 obj, PUNCT 5 punct,
VERB 2 conj, AUX 5 aux, PUNCT 2 punct"""
RUN_ON = ["猫骂狗，哭了，", "狗赢猫，笑了。"]


def texts(n):
    rng = Random(0)
    return [rng.choice([SCOLDS, WINS]).format(*rng.choice(SEEN)) for _ in range(n)]


def conllu(text):
    words = zip(text, map(str.split, TREE.split(",")), strict=True)
    return "".join(
        f"{i}\t{form}\t_\t{upos}\t_\t_\t{head}\t{label}\t_\tSpaceAfter=No\n"
        for i, (form, (upos, head, label)) in enumerate(words, 1)
    )


def case(text):
    second = [2, 3] if "骂" in text else [0, 1]
    clauses = [
        {"predicate": [1, 2], "subject": [[0, 1]]},
        {"predicate": [4, 5], "subject": [second]},
    ]
    return {"text": text, "clauses": clauses}


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)))
    assert result.exit_code == 0, result.output


def parts(nlp, text):
    doc = nlp(text)
    return [span.text for span in doc.spans["parts"]]


def last_subjects(nlp):
    docs = (nlp(pattern.format(*UNSEEN)) for pattern in (SCOLDS, WINS))
    return tuple(doc.spans["clauses"][-1]._.subject.text for doc in docs)


@pytest.fixture(scope="module", autouse=True)
def short_schedules():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("spacy_depcomp.training.teaching.LEARN_RATE", 0.01)
        patch.setattr("spacy_depcomp.training.teaching.WARMUP_STEPS", 5)
        patch.setattr("spacy_depcomp.training.parts.MAX_EPOCHS", 20)
        yield


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    """The folder of a Network.v3 from `depcomp train`."""
    folder, config = tmp_path_factory.mktemp("teaching"), choose_config("xx", None)
    config["nlp"] |= {
        "lang": "zh",
        "tokenizer": {"@tokenizers": "spacy.zh.ChineseTokenizer"},
    }
    parser = config["components"]["depcomp"]
    parser["hierarchical"] = True
    parser["model"] |= {"@architectures": "depcomp.Network.v3", "transitions": []}
    parser["model"] |= dict.fromkeys(["width", "arc_width", "label_width"], 16)
    config["training"]["batcher"] |= {"size": 100, "rate": 0.0, "layout_rate": 0.0}
    config["training"]["optimizer"]["learn_rate"]["initial_rate"] = 0.02
    config.to_disk(folder / "toy.cfg", interpolate=False)
    train, dev = folder / "train.conllu", folder / "dev.conllu"
    for file, n in ((train, 200), (dev, 5)):
        file.write_text("\n".join(map(conllu, texts(n))) + "\n", "utf-8")
    options = ["--config", folder / "toy.cfg", "--epochs", 6]
    run("train", train, dev, *options, "-o", folder / "trained")
    return folder / "trained"


@pytest.fixture(scope="module")
def teacher(trained):
    """The folder of a copy that has been taught the subjects too."""
    spacy_depcomp.load(trained).to_disk(folder := trained.with_name("teacher"))
    with edit_saved(folder) as nlp:
        teach_subjects(nlp, nlp.get_pipe("depcomp"), map(case, texts(200)))
    return folder


def test_train_teaches_the_parts(trained):
    nlp = spacy_depcomp.load(trained)
    assert parts(nlp, "".join(RUN_ON)) == RUN_ON
    assert parts(nlp, RUN_ON[1]) == RUN_ON[1:]


def test_the_pointer_learns_what_the_rules_get_wrong(trained, teacher):
    first, second = UNSEEN
    assert last_subjects(spacy_depcomp.load(trained)) == (first, first)
    assert last_subjects(spacy_depcomp.load(teacher)) == (second, first)


def test_cases_survive_a_conllu_comment(trained, teacher):
    both = [SCOLDS.format(*UNSEEN), WINS.format(*UNSEEN)]
    comment = cases_comment(spacy_depcomp.load(teacher)("".join(both)))
    treebank = comment + "\n".join(map(conllu, both))
    sentences = parse_treebank(treebank.splitlines(), "labels.conllu")
    assert list(cases_in(sentences)) == list(map(case, both))
    # What only the rules found is not for a student to learn.
    assert cases_comment(spacy_depcomp.load(trained)(both[0])) == ""


def test_distil_teaches_parts_and_subjects_and_calibrates(
    trained, teacher, tmp_path, monkeypatch
):
    monkeypatch.setattr("spacy_depcomp.training.distil.checks.MIN_CALIBRATION_WORDS", 1)
    student = spacy_depcomp.load(trained)
    parser = student.get_pipe("depcomp")
    parser.model.get_ref("part_splitter").attrs["is_taught"] = False
    parser.cfg["temperatures"] = {}
    assert len(parts(student, "".join(RUN_ON))) == 1
    student.to_disk(tmp_path / "student")
    (tmp_path / "text.txt").write_text("\n\n".join(texts(220)), "utf-8")
    options = ["--teacher", teacher, "--student", tmp_path / "student", "--epochs", 1]
    run("distil", tmp_path / "text.txt", *options, "-o", tmp_path / "out")
    student = spacy_depcomp.load(tmp_path / "out")
    assert parts(student, "".join(RUN_ON)) == RUN_ON
    assert last_subjects(student) == UNSEEN[::-1]
    assert student.get_pipe("depcomp").cfg["temperatures"]


def test_only_full_stops_become_commas():
    runs = list(run_on_sentences([["风停了，雨住了。", "天晴了吗？"] * 30], Random(0)))
    assert {(run.text, *run.ends) for run in runs} == {
        ("风停了，雨住了。",),
        ("天晴了吗？",),
        ("风停了，雨住了，天晴了吗？", 7),
    }


def test_paragraphs_come_from_files_and_folders(tmp_path):
    (tmp_path / "b.txt").write_text("标题\n他说：“走吧。”我们走了。\n", "utf-8")
    (tmp_path / "a.txt").write_bytes("风停了。\r\n".encode("utf-8-sig"))
    expected = [["风停了。"], ["他说：“走吧。”", "我们走了。"]]
    assert chinese_paragraphs([tmp_path], 100) == expected
    assert chinese_paragraphs([tmp_path / "b.txt"], 100) == expected[1:]
    (tmp_path / "c.txt").write_text("No Chinese here.")
    with pytest.raises(ValueError, match="no line with a Chinese full stop"):
        chinese_paragraphs([tmp_path / "c.txt"], 100)
