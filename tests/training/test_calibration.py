"""Calibration makes the probabilities match how often the parser is right."""

import numpy as np
import pytest
import spacy
from spacy.training import Example
from typer.testing import CliRunner

from spacy_depcomp.cli import app
from spacy_depcomp.training.calibration import calibrate
from spacy_depcomp.training.corpus import treebank_reader


def disputed(example):
    """The example with another head for its last word, and other labels."""
    reference = example.reference.copy()
    reference[-1].head = reference[-2]
    for token in reference[:2]:
        if token.head != token:
            token.dep_ = "punct"
    return Example(example.predicted.copy(), reference)


def log_losses(parser, examples):
    """The log loss of the heads' probabilities, and that of the labels'."""
    outcomes = []
    for example in examples:
        pairs = zip(parser(example.predicted.copy()), example.reference, strict=True)
        for token, gold in pairs:
            head, label = token._.head_prob, token._.dep_prob
            head = head if token.head.i == gold.head.i else 1 - head
            outcomes.append((head, label if token.dep_ == gold.dep_ else 1 - label))
    return -np.log(np.maximum(outcomes, 1e-6)).mean(axis=0)


@pytest.mark.parametrize("decoder", ["eisner", "mst"])
def test_an_overconfident_parser_is_calibrated(
    trained, parser_of, tiny_treebank, decoder
):
    nlp, _ = trained  # It knows the tiny treebank by heart.
    parser = parser_of(nlp, decoder)
    parser.cfg = dict(parser.cfg)
    examples = list(map(disputed, treebank_reader(tiny_treebank, 1)(nlp)))
    before = log_losses(parser, examples)
    calibrate(parser, examples)
    assert (log_losses(parser, examples) < 0.7 * before).all()


def test_train_saves_temperatures(tiny_treebank, tmp_path):
    arguments = ["train", tiny_treebank, tiny_treebank, "--lang", "xx", "--epochs", 2]
    result = CliRunner().invoke(app, list(map(str, [*arguments, "-o", tmp_path])))
    assert result.exit_code == 0, result.output
    temperatures = spacy.load(tmp_path).get_pipe("depcomp").cfg["temperatures"]
    assert set(temperatures) == {"projective", "crossing", "labels"}
