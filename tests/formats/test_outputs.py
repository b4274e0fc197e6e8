import json

import pytest
import spacy
from spacy.tokens import Doc

from spacy_depcomp.formats.docbin import read_docbin
from spacy_depcomp.formats.names import Format
from spacy_depcomp.formats.stream.outputs import render
from spacy_depcomp.formats.stream.passages import Passage

VOCAB = spacy.blank("xx").vocab
WRAPPED = """\
# sent_id = 1
# text = 预算够了
1\t预算\t预算\tNOUN\tNN\t_\t2\tnsubj\t_\tSpaceAfter=No
2\t够\t够\tVERB\tVV\t_\t0\troot\t_\tSpaceAfter=No
3\t了\t了\tAUX\tAS\tAspect=Perf\t2\taux\t_\t_

"""


def written(doc, format):
    return b"".join(render([[Passage(docs=[doc])]], Format(format)))


@pytest.fixture
def wrapped():
    words = ["预\n算", "够", "\n", "了"]
    return Doc(
        VOCAB,
        words=words,
        spaces=[False] * 4,
        lemmas=words,
        pos=["NOUN", "VERB", "SPACE", "AUX"],
        tags=["NN", "VV", "_SP", "AS"],
        morphs=["_", "_", "_", "Aspect=Perf"],
        heads=[1, 1, 1, 1],
        deps=["nsubj", "ROOT", "dep", "aux"],
    )


def test_a_wrapped_word_and_its_tags(wrapped, tmp_path):
    assert written(wrapped, "conllu").decode() == WRAPPED
    word = json.loads(written(wrapped, "json"))[0]["words"][0]
    assert (word["lemma"], word["xpos"], word["feats"]) == ("预算", "NN", None)
    (tmp_path / "a").write_bytes(written(wrapped, "spacy"))
    (doc,) = read_docbin(tmp_path / "a", spacy.blank("xx").vocab)
    assert written(doc, "conllu").decode() == WRAPPED


@pytest.mark.parametrize(
    "format", [f for f in Format if f.kind not in ("spacy", "xlsx") and f != "jsonl"]
)
def test_no_output_shows_a_wrap(wrapped, format):
    output = written(wrapped, format).decode()
    assert output.count("预") == output.count("预算") > 0
    assert "够 了" not in output or format == "tokens"
    assert "_SP" not in output
