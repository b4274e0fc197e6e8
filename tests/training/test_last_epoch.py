"""The last epochs: a new student's on its treebank, and a teacher's on its parses."""

from types import SimpleNamespace

import pytest

import spacy_depcomp
from spacy_depcomp.formats.conll import read_treebank
from spacy_depcomp.training import self_training
from spacy_depcomp.training.distil import export
from spacy_depcomp.training.distil.data import Mixture
from spacy_depcomp.training.distil.shards import TEXT_FOLDER, labelled_paths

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


def test_self_training_learns_from_the_labels_and_keeps_the_teacher(
    en, tmp_path, monkeypatch
):
    teacher, labels, output = (tmp_path / name for name in ("en", "labels", "new"))
    en.to_disk(teacher)
    (labels / TEXT_FOLDER).mkdir(parents=True)
    for name in ("0.txt", "1.txt"):
        (labels / TEXT_FOLDER / name).write_text(name)
    [shard] = labelled_paths([labels / TEXT_FOLDER / "1.txt"], labels, str(teacher))
    shard.parent.mkdir()
    shard.write_text(TREE * 4000, "utf-8")
    (gold := tmp_path / "gold.conllu").write_text(TREE.replace("vocative", "nsubj"))
    monkeypatch.setattr(self_training, "LEARN_RATE", 0.003)
    self_training.main(teacher, labels, gold, gold, output)
    old, new = map(spacy_depcomp.load, (teacher, output))
    assert [nlp("Owls hunt")[0].dep_ == "vocative" for nlp in (old, new)] == [0, 1]
    assert new.meta["performance"]["dep_las"] == 0.5
