"""Whatever goes in, and whichever format it passes through, `udvalidate` accepts it."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch
from xml.etree import ElementTree

import pytest
import spacy
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc, DocBin
from udtools.validator import Validator

from spacy_depcomp.cli.convert import convert
from spacy_depcomp.cli.parse import parse
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.formats.names import Format, kind_of

VOCAB = spacy.blank("xx").vocab
WORDS = ["cat", "Mr.", ".", "_", "#", "<&", "1.", "猫", "预算", "。", "cafe\u0301"]
GAPS = ["", " ", "  ", "\t", "\n", " \n ", "\r\n", "\n\n", "\xa0", "\u2028", "\x1c"]
FEATURES = ["_", "NumType=Card|Number=Plur", "PronType=Rel,Int"]

texts = st.lists(st.sampled_from([*WORDS, *GAPS, "\u0301"]), max_size=20).map("".join)
# Each word has a form, features and the gap after it.
words = st.tuples(*map(st.sampled_from, (WORDS, FEATURES, GAPS)))
sentences = st.lists(words, min_size=1, max_size=5)
# The examples are small already, and shrinking one takes a minute.
few = settings(
    max_examples=10, deadline=None, phases=set(Phase) - {Phase.shrink, Phase.explain}
)


def as_conllx(sentence):
    return "".join(
        f"{i + 1}\t{form}\t{form}\tX\tx\t{feats}\t{i}\t{'dep' if i else 'root'}\n"
        for i, (form, feats, _) in enumerate(sentence)
    ).encode()


def as_conllu(sentence):
    text = "".join(form for form, *_ in sentence)
    rows = as_conllx(sentence).replace(b"\n", b"\t_\tSpaceAfter=No\n")
    return f"# newdoc\n# sent_id = 2\n# text = {text}\n".encode() + rows


def as_brackets(sentence):
    return f"(NP {' '.join(f'(NN {form})' for form, *_ in sentence)})".encode()


def as_docbin(sentence):
    tokens = [token for form, _, gap in sentence for token in (form, gap) if token]
    doc = Doc(
        VOCAB,
        words=tokens,
        spaces=[False] * len(tokens),
        heads=[0] * len(tokens),
        deps=["ROOT"] + ["dep"] * (len(tokens) - 1),
        pos=["X"] * len(tokens),
    )
    for token, (form, feats, gap) in zip(doc, sentence, strict=False):
        token.lemma_ = token.tag_ = gap + form + gap + form
        token.set_morph(feats)
    return DocBin(docs=[doc]).to_bytes()


TREEBANKS = {
    "conllu": as_conllu,
    "conllx": as_conllx,
    "ptb": as_brackets,
    "spacy": as_docbin,
}


@pytest.fixture(scope="module")
def validator():
    return Validator(lang="ud", level=2, output=None)


def check_every_writer(validator, command, suffix, contents):
    # Making a blank pipeline takes longer than all the rest.
    with TemporaryDirectory() as folder, patch("spacy.blank") as blank:
        blank.return_value.vocab = VOCAB
        files = [Path(folder, f"{i}.{suffix}") for i in range(len(contents))]
        for file, content in zip(files, contents, strict=True):
            file.write_bytes(content)
        out = {format: Path(folder, f"out{format.suffix}") for format in Format}
        for format, path in out.items():
            command(files=files, output=str(path), format=format)

        forms = [s.forms for s in read_treebank(out["conllu"], "utf-8")]
        for path in out["conllu"], out["conllx"], out["spacy"]:
            if kind_of(path) != "conllu":
                again = Path(f"{path}.conllu")
                convert([path], encoding="utf-8", output=str(again))
                path = again
            state = validator.validate_files([str(path)])
            assert state.passed(), f"{state}\n{path.read_text('utf-8')}"
            assert [s.forms for s in read_treebank(path, "utf-8")] == forms
        records = json.loads(out["json"].read_bytes())
        assert [[word["form"] for word in r["words"]] for r in records] == forms
        assert out["tokens"].read_bytes().count(b"\n") == len(forms)
        assert out["lines"].read_bytes().count(b"\n") == len(forms)
        ElementTree.parse(out["svg"])


def parser_for(nlp):
    def command(**options):
        with patch("spacy_depcomp.pipeline.loading.load", return_value=nlp):
            parse(nlp.lang, encoding="utf-8", **options)

    return command


@pytest.mark.parametrize("suffix", ["txt", "lines", "tokens"])
@few
@given(st.lists(texts, min_size=1, max_size=2), st.booleans())
@example(["cafe\u0301\t#\n预\n算 \u0301.\u2028_", "猫\n\u0301"], True)
def test_parsing_text(validator, zh, en, suffix, contents, is_chinese):
    command = parser_for(zh if is_chinese else en)
    check_every_writer(validator, command, suffix, [*map(str.encode, contents)])


@pytest.mark.parametrize("suffix", ["conllu", "conllx"])
@few
@given(st.lists(sentences, min_size=1, max_size=2))
def test_parsing_a_treebank(validator, en, suffix, contents):
    files = [*map(TREEBANKS[suffix], contents)]
    check_every_writer(validator, parser_for(en), suffix, files)


@pytest.mark.parametrize("suffix", TREEBANKS)
@few
@given(st.lists(sentences, min_size=1, max_size=2))
@example([[("cafe\u0301", FEATURES[1], "\t"), ("猫", FEATURES[2], "\n")]] * 2)
def test_converting(validator, suffix, contents):
    check_every_writer(validator, convert, suffix, [*map(TREEBANKS[suffix], contents)])
