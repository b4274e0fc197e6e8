import json
import re
import subprocess
import sys
from functools import cache

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from typer.testing import CliRunner
from udtools.validator import Validator

import spacy_depcomp
from spacy_depcomp.cli import app, messages
from spacy_depcomp.formats.conll import parse_treebank
from spacy_depcomp.jobs import batch_parser, batches
from spacy_depcomp.jobs.plan import Task
from spacy_depcomp.jobs.settings import JobSettings
from spacy_depcomp.jobs.worker import run_job
from spacy_depcomp.models.transformer import extras

TREEBANK = """\
# a remark
# sent_id = s1
# text = I can't swim.
1\tI\tI\tX\tPRP\tCase=Nom\t0\troot\t0:root\tNote=kept
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_
2\tca\tcan\t_\tMD\t_\t1\tdep\t1:dep\t_
3\tn't\tnot\tNeg\tRB\t_\t1\tdep\t1:dep\t_
4\tswim\tswim\tVb\t_\t_\t1\tdep\t1:dep\tSpaceAfter=No
4.1\tfar\t_\t_\t_\t_\t_\t_\t1:dep\t_
5\t.\t.\tPUNCT\t.\t_\t1\tdep\t1:dep\t_

"""
cached_load = cache(spacy_depcomp.load)


@pytest.fixture(autouse=True)
def in_empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("spacy_depcomp.pipeline.loading.load", cached_load)


def use_pipeline(monkeypatch, nlp):
    monkeypatch.setattr("spacy_depcomp.pipeline.loading.load", lambda *_, **__: nlp)


def run(*arguments, stdin=None, model="en", status=0):
    command = ["parse", "--model", model, *arguments]
    result = CliRunner().invoke(app, command, input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def parse(*arguments, **options):
    return list(parse_treebank(run(*arguments, **options).stdout.split("\n"), "out"))


def test_running_text():
    sentences = parse(stdin="A title\n\nThe cat sat on\nthe mat. It slept there.")
    assert [(s.text, s.starts_paragraph) for s in sentences] == [
        ("A title", True),
        ("The cat sat on the mat.", True),
        ("It slept there.", False),
    ]
    assert sentences[2].labels == ["nsubj", "root", "advmod", "punct"]


def test_sentences_are_those_of_python(en):
    text = "Meeting notes\nWe discussed the budget.\n- Fix the login\n- Tune the search"
    expected = [sentence.text.strip() for sentence in en(text).sents]
    assert [s.text for s in parse(stdin=text)] == expected == text.split("\n")


@pytest.mark.parametrize(("choice", "count"), [("always", 2), ("never", 1)])
def test_what_a_line_break_means(choice, count):
    assert len(parse("--line-breaks", choice, stdin="The cat sat on\na mat.")) == count


@pytest.mark.parametrize(("kind", "given"), [("text", str), ("lines", Doc)])
def test_text_is_passed_on_a_batch_at_a_time(monkeypatch, kind, given):
    nlp, calls = spacy.blank("en"), []

    def pipe(items, batch_size):
        calls.append(([type(item) for item in items], batch_size))
        return type(nlp).pipe(nlp, items)

    nlp.pipe = pipe
    use_pipeline(monkeypatch, nlp)
    run("--input", kind, "--text", "a\n\nb\n\nc")
    assert calls == [([given] * 3, 3)]


def test_a_missing_extra_is_one_message(monkeypatch, tmp_path):
    config = spacy.blank("zh").config
    config["nlp"]["tokenizer"] = {
        "@tokenizers": "depcomp.TransformerSegmenter.v1",
        "encoder": str(tmp_path),
    }
    config["components"]["depcomp"] = {"factory": "depcomp"}
    config.to_disk(tmp_path / "config.cfg")
    (tmp_path / "meta.json").write_text(json.dumps(spacy.blank("zh").meta))
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    (message,) = run("--text", "猫", model=".", status=1).stderr.splitlines()
    assert "[encoder]" in message
    with pytest.raises(ValueError, match=r"\[encoder\]"):
        run_job(Task(tmp_path / "a", tmp_path / "b"), JobSettings(str(tmp_path)))


def test_a_line_is_one_sentence():
    sentences = parse("--input", "lines", stdin="It rained. We left.\n\nand\nso on")
    assert [s.text for s in sentences] == ["It rained. We left.", "and", "so on"]


def test_given_words_are_kept(tmp_path):
    (tmp_path / "a.tok").write_text("我们 喜 欢\u3000猫 。 好", "gbk")
    (sentence,) = parse("a.tok", model="zh")
    assert sentence.forms == ["我们", "喜", "欢", "猫", "。", "好"]
    assert sentence.comment("text") == "我们喜欢猫。好"


def test_reparsing_changes_only_what_is_predicted():
    expected = """\
# a remark
# sent_id = s1
# text = I can't swim.
1\tI\tI\tX\tPRP\tCase=Nom\t4\tnsubj\t_\tNote=kept
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_
2\tca\tcan\tAUX\tMD\t_\t4\taux\t_\t_
3\tn't\tnot\tPART\tRB\t_\t4\tadvmod\t_\tCPOSTAG=Neg
4\tswim\tswim\tVERB\tVb\t_\t0\troot\t_\tSpaceAfter=No
5\t.\t.\tPUNCT\t.\t_\t4\tpunct\t_\t_

"""
    output = run(stdin=TREEBANK).stdout
    # The model may fill in the features that are blank.
    assert re.sub(r"(?m)^([2-5](\t\S+){4}\t)\S+", r"\1_", output) == expected


@pytest.mark.parametrize("model", ["zh", "en"])
def test_output_is_valid_conllu(tmp_path, model):
    (tmp_path / "a b.txt").write_text("猫\t睡了。 #1 \u2028 _\n\ncafe\u0301 x", "utf-8")
    (tmp_path / "b.tok").write_text("猫 睡 了", "utf-8")
    (tmp_path / "c.conll").write_text("1\t猫\t_\tn\tn\t_\t0\tHED", "utf-8")
    (tmp_path / "d.conllu").write_text(TREEBANK, "utf-8")
    run(".", "-o", "out.conllu", model=model)
    state = Validator(lang=model, level=2, output=None).validate_files(["out.conllu"])
    assert state.passed(), str(state)


def test_json_has_probabilities_and_clauses():
    text = "因为今天下雨了，所以我们没有去公园，大家都在家里看书。"
    output = run("--text", text, "--format", "json", model="zh").stdout
    (record,) = json.loads(output)
    words, clauses = record["words"], record["clauses"]
    assert record["text"] == "".join(word["form"] for word in words) == text
    assert all(0 < word["head_prob"] <= 1 >= word["dep_prob"] > 0 for word in words)
    assert 0 < record["tree_prob"] <= 1
    assert (clauses[0]["first"], clauses[-1]["last"]) == (1, len(words))


def test_no_input_is_no_sentences():
    assert run(stdin=" \n").stdout == ""
    assert json.loads(run("--format", "json", stdin="").stdout) == []


@pytest.mark.parametrize(
    ("name", "expected"),
    [("a.html", "<!DOCTYPE"), ("a.svg", "<svg"), ("a.tree", "nsubj"), ("a.txt", "1\t")],
)
def test_the_suffix_chooses_the_format(tmp_path, name, expected):
    run("--text", "Cats sleep.", "-o", name)
    assert expected in (tmp_path / name).read_text("utf-8")


def test_docbin_output():
    run("--text", "The cats sleep.", "-o", "a.spacy")
    (doc,) = DocBin().from_disk("a.spacy").get_docs(spacy.blank("en").vocab)
    assert [token.dep_ for token in doc] == ["det", "nsubj", "ROOT", "punct"]
    assert 0 < doc[0]._.head_prob <= 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bad.conllu"], "bad.conllu:23: expected 10 columns, found 2"),
        (["absent.txt"], "absent.txt: No such file"),
        (["bad.conllu", "--text", "a"], "not both"),
        (["--text", "a", "--encoding", "klingon"], "not a known encoding"),
        (["--text", "a", "--decoder", "nonesuch"], "nonesuch"),
        (["--text", "a", "--model", "nonesuch"], "nonesuch"),
        (["--text", "a", "--encoder", "absent"], "no folder absent"),
        (["--text", "a", "--encoder", "bert"], "has no encoder"),
        (["bad.conllu", "--jobs", "2", "-f", "html"], "add -o DIR"),
        (["bad.conllu", "--input", "text", "--field", "a"], "--field is for"),
        (["--text", "a", "--dictionary", "absent"], "no file absent"),
        (["--text", "a", "--enhanced", "--scheme", "clearnlp"], "needs --scheme ud"),
        (["--text", "a", "--words", "coarse"], "for zh and zh_trf"),
    ],
)
def test_an_error_is_one_message_and_spares_the_output(tmp_path, arguments, message):
    (tmp_path / "bad.conllu").write_text(TREEBANK * 2 + "1\tw\n")
    (tmp_path / "out").write_text("old")
    (tmp_path / "bert").mkdir()
    assert message in run(*arguments, "-o", "out", status=1).stderr
    assert (tmp_path / "out").read_text() == "old"


def test_long_work_shows_progress(monkeypatch):
    monkeypatch.setattr(messages, "QUIET_SECONDS", 0)
    assert run("--text", "Cats sleep.").stderr == "depcomp: 3 words\n"


def test_a_swollen_vocabulary_is_dropped(monkeypatch):
    loaded = []

    def load(name, **options):
        loaded.append(spacy.blank(name))
        return loaded[-1]

    monkeypatch.setattr("spacy_depcomp.pipeline.loading.load", load)
    monkeypatch.setattr(batches, "BATCH_WORDS", 10)
    monkeypatch.setattr(batch_parser, "MAX_NEW_WORDS", 50)
    words = [f"w{i}" for i in range(500)]
    sentences = parse("--input", "lines", stdin="\n".join(words))
    assert [s.text for s in sentences] == words
    assert len(loaded[-1].vocab) <= len(spacy.blank("en").vocab) + 60


@pytest.mark.skipif(sys.platform == "win32", reason="cannot poll a pipe")
def test_output_streams_and_a_closed_pipe_is_quiet():
    command = [sys.executable, "-m", "spacy_depcomp", "parse", "--model", "en"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, bufsize=0, **pipes) as process:
        process.stdin.write(b"Cats sleep.\n\n")
        assert process.stdout.readline() == b"# newpar\n"
        process.stdout.close()
        process.stdin.write(b"Dogs bark.\n\n")
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.parametrize("source", ["in/a.txt", "in"])
def test_an_input_is_never_the_output(tmp_path, source):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.txt").write_text("Cats sleep.")
    assert "would overwrite" in run(source, "-o", "in/a.txt", status=1).stderr
    assert (tmp_path / "in/a.txt").read_text() == "Cats sleep."


@pytest.mark.parametrize(
    ("model", "text", "advice"),
    [
        ("en", "小猫在用iPad。", ["zh"]),
        ("zh", "Cats sleep a lot.", ["en"]),
        ("en", "The word 小猫 means kitten.", []),
        ("zh", "他在New York Times上班。", []),
    ],
)
def test_the_wrong_language_gets_one_warning(tmp_path, model, text, advice):
    for name in "ab":
        (tmp_path / name).write_text(text, "utf-8")
    stderr = run("a", "b", model=model).stderr
    assert re.findall(r"warning: a: .* --model (\w+)", stderr) == advice
    assert stderr.count("warning") == len(advice)


def test_other_components_fill_the_blank_columns(monkeypatch):
    nlp = spacy.blank("en")
    values = {"LEMMA": "cat", "POS": "NOUN", "TAG": "NNS", "MORPH": "Number=Plur"}
    nlp.add_pipe("attribute_ruler").add([[{"ORTH": "Cats"}]], values)
    use_pipeline(monkeypatch, nlp)
    (blank,) = parse("--input", "tokens", stdin="Cats")
    assert blank.rows[0][2:6] == [*values.values()]
    (given,) = parse(stdin="1\tCats\tCats\tPROPN\t_\t_\t0\troot\t_\t_\n")
    assert given.rows[0][2:6] == ["Cats", "PROPN", "NNS", "Number=Plur"]


def test_given_words_may_not_be_merged(monkeypatch):
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "GPE", "pattern": "New York"}])
    nlp.add_pipe("merge_entities")
    use_pipeline(monkeypatch, nlp)
    result = run("--input", "tokens", stdin="in New York today", status=1)
    assert "turned the word 'New' into 'New York'" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "start", "warning"),
    [
        ("a.tsv", "\ufeffdoc_id\tsent_id\t", ""),
        ("a.txt", "# newpar", ""),
        ("a.parquet", "# newpar", "a.parquet will hold conllu"),
        ("a.jsonl.zst", '{"text"', "a.jsonl.zst will not be compressed"),
        ("a.json -f csv", "\ufeffdoc_id,", "a.json will hold csv"),
    ],
)
def test_a_name_gets_its_format_or_a_warning(tmp_path, arguments, start, warning):
    stderr = run("--text", "Cats sleep.", "-o", *arguments.split()).stderr
    assert warning in stderr and bool(stderr) == bool(warning)
    assert next(tmp_path.iterdir()).read_text("utf-8").startswith(start)


def test_the_scheme_of_spacy():
    (sentence,) = parse("--scheme", "clearnlp", "--text", "The cat sat on the mat.")
    assert sentence.labels[3::2] == ["prep", "pobj"]


def test_markup_may_be_parsed_as_words():
    (hidden,) = parse("--text", "It <b>broke</b>.")
    parsed = parse("--text", "It <b>broke</b>.", "--no-markup")
    assert hidden.xpos.count("_SP") == 2
    assert not any("_SP" in sentence.xpos for sentence in parsed)


def test_a_dictionary_gives_words_and_is_never_overwritten(tmp_path):
    (tmp_path / "words").write_text("星河云盘 10 nz\n", "utf-8")
    arguments = ["--text", "我在用星河云盘。", "--dictionary", "words"]
    assert "星河云盘" in parse(*arguments, model="zh")[0].forms
    assert "overwrite" in run(*arguments, "-o", "words", model="zh", status=1).stderr
