"""A new student's last epoch, on its treebank."""

from types import SimpleNamespace

import pytest

import spacy_depcomp
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.training.distil import export
from spacy_depcomp.training.distil.data import Mixture

TREE = """\
1\tOwls\towl\tNOUN\tNNS\tNumber=Plur\t2\tvocative\t_\t_
2\thunt\thunt\tVERB\tVB\t_\t0\troot\t_\t_

"""


@pytest.mark.parametrize("after", [79, 81])
def test_it_is_kept_only_if_dev_does_not_fall(tmp_path, monkeypatch, after):
    (shard := tmp_path / "shard.conllu").write_text(TREE * 400, "utf-8")
    gold, scores = list(read_treebank(shard)), iter([80, after])
    monkeypatch.setattr(export, "LAST_SHARDS", 1)
    monkeypatch.setattr(
        export, "raw_text_scores", lambda *_: SimpleNamespace(las=next(scores))
    )
    nlp = spacy_depcomp.load("en")
    before = nlp("Owls hunt")[0]._.dep_prob
    export.end_on_treebank(nlp, Mixture([shard] * 5, gold), gold)
    assert (nlp("Owls hunt")[0]._.dep_prob == before) == (after < 80)
