"""Self-training: one more epoch for a teacher, on its own parses and its treebank.

Learning its own parses under dropout makes a model steadier, if its treebank is small.
LABELS is the folder that `depcomp distil --labels` filled:

    python -m spacy_depcomp.training.self_training TEACHER LABELS TRAIN DEV OUTPUT
"""

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

import srsly
from spacy.language import Language

from ..formats.conll import read_treebank
from ..pipeline.parser import parser_of
from .calibration import calibrate
from .corpus import treebank_reader
from .distil.data import Mixture
from .distil.export import epoch_steps, record_scores, updates
from .distil.shards import TEXT_FOLDER, labelled_paths
from .pruning import retrain
from .teaching import edit_saved

N_SHARDS, LEARN_RATE, DROPOUT = 64, 0.0006, 0.2


def self_train(nlp: Language, shards: Sequence[Path], train: Path, dev: Path) -> None:
    """Train for an epoch on labelled shards and a treebank, and calibrate on `dev`."""
    parser, gold = parser_of(nlp), list(read_treebank(train, None, nlp.lang))
    data = Mixture(shards, gold, gold_repeats=1)
    steps = epoch_steps(nlp, data)
    retrain(parser.model, updates(nlp, data, 0, DROPOUT), steps, LEARN_RATE)
    calibrate(parser, list(treebank_reader(dev)(nlp)))
    record_scores(nlp, dev)


def main(teacher: Path, labels: Path, train: Path, dev: Path, output: Path) -> None:
    """Save a self-trained copy of the teacher in `output`."""
    _held_out, *texts = sorted((labels / TEXT_FOLDER).iterdir())
    shards = labelled_paths(texts[:N_SHARDS], labels, str(teacher))
    shutil.copytree(teacher, output, dirs_exist_ok=True)
    with edit_saved(output) as nlp:
        self_train(nlp, shards, train, dev)
    meta = srsly.read_json(output / "meta.json")
    meta["performance"] = nlp.meta["performance"]
    srsly.write_json(output / "meta.json", meta)


if __name__ == "__main__":
    if len(sys.argv) != 6:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
