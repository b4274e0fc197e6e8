"""The network's forward passes for training and for parsing give the same scores."""

import numpy as np
from thinc.api import set_dropout_rate

from spacy_depcomp.arrays import lengths_of, start_flags
from spacy_depcomp.decoders.clause_scores import within_clauses
from spacy_depcomp.decoders.registry import get_decoder
from spacy_depcomp.models.biaffine import training_pass
from spacy_depcomp.models.biaffine.output import NetworkScores
from spacy_depcomp.models.biaffine.training_pass import TrainingPass


def recorded(monkeypatch, cls, method, scores_of):
    """The output of each part of the network that the method runs, by name."""
    outputs, original = {}, getattr(cls, method)

    def run(self, part, inputs):
        result = original(self, part, inputs)
        outputs[part] = scores_of(result).copy()
        return result

    monkeypatch.setattr(cls, method, run)
    return outputs


def test_every_part_scores_alike_in_training_and_parsing(trained, monkeypatch):
    nlp, examples = trained
    parser = nlp.get_pipe("depcomp")
    docs, gold = [example.predicted for example in examples], parser._gold(examples)
    # Floats, no dropout, and each sentence encoded alone.
    monkeypatch.setenv("DEPCOMP_KERNEL", "portable")
    monkeypatch.setattr(training_pass, "READ_ON", -1.0)
    set_dropout_rate(parser.model, 0.0)
    training = recorded(monkeypatch, TrainingPass, "_run", lambda pair: pair[0])
    parsing = recorded(monkeypatch, NetworkScores, "_predict", lambda scores: scores)

    parser.model(docs, is_train=True)[0].loss(gold, parser.settings.decoder)

    output, is_start = parser.encode(docs), start_flags(gold.lengths)
    parsing["encoder0"] = output.first_layer.states(gold.words, gold.lengths)
    odds = output.starts(gold.words, gold.lengths, 0 * gold.words)
    parsing["starts"] = odds[~is_start, None]
    scores = output.scores(gold.words, gold.lengths)
    parsing["encoder1"] = scores.encodings
    parsing["biaffine"] = scores.arcs().data
    scores.labels(gold.heads)
    scores.tags()
    is_start[gold.candidates.marks[scores.dividers(gold.candidates) > 0.5] + 1] = True
    clauses, arcs = lengths_of(is_start), scores.arcs()
    inner = get_decoder("eisner").parse(within_clauses(arcs, clauses), forest=True)
    scores.links(clauses, inner)
    for system in parser.model.attrs["transitions"]:
        scores.actions(get_decoder(system))

    assert {"biaffine", "labeller", "splitter", "linker"} <= training.keys()
    del training["arc_hidden"]  # It is the biaffine layer's input.
    for part, expected in training.items():
        np.testing.assert_allclose(
            parsing[part], expected, rtol=1e-3, atol=1e-3, err_msg=part
        )
