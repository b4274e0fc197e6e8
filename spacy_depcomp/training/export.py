"""Making a trained checkpoint into a pipeline to keep."""

from itertools import islice
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.training import Example
from thinc.api import Model

from ..models.transformer.handle import EncoderHandle
from ..pipeline.parser import Parser
from ..pipeline.storage import round_weights
from .calibration import calibrate
from .parts import teach_parts
from .pruning import is_prunable, prune

FINE_TUNING_RATE = 0.001
MAX_PARAGRAPHS = 50_000


def load_checkpoint(checkpoint: Path) -> Language:
    """Load a pipeline, with the encoder's features from training if they are there."""
    nlp = spacy.load(checkpoint)
    for _, component in nlp.components:
        model = getattr(component, "model", None)
        for node in model.walk() if isinstance(model, Model) else ():
            handle = node.attrs.get("encoder")
            if isinstance(handle, EncoderHandle) and handle.cache_folder:
                folder = Path(handle.cache_folder)
                if folder.is_dir():
                    handle.cache = handle.encoder.open_cache(folder)
    return nlp


def export_pipeline(checkpoint: Path, pruning: float = 0.0) -> Language:
    """Round and prune the weights, teach the parts, and calibrate on the dev set.

    The result does not record where the data was.
    """
    nlp = load_checkpoint(checkpoint)
    config = nlp.config.interpolate()
    [corpus] = spacy.util.resolve_dot_names(config, [config["training"]["dev_corpus"]])
    examples: list[Example] = list(corpus(nlp))
    for _, component in nlp.pipeline:
        if isinstance(component, Parser):
            round_weights(component.model)
            if pruning and is_prunable(component):
                docs = [example.predicted for example in examples]
                prune(nlp, component, docs, pruning)
            if component.settings.hierarchical:
                teach_parts(nlp, component, _training_text(nlp))
            calibrate(component, examples)
        else:
            for example in examples:
                example.predicted = component(example.predicted)

    # The vocabulary holds every word of the treebank, and our component needs none.
    is_alone = all(isinstance(component, Parser) for _, component in nlp.components)
    exclude = ["vocab"] if is_alone and not nlp.vocab.vectors.size else []
    exported = spacy.load(checkpoint, exclude=exclude)
    kept = ["vocab", "config", "tokenizer"]
    exported.from_bytes(nlp.to_bytes(exclude=kept), exclude=kept)
    exported.config["paths"] = dict.fromkeys(config["paths"])
    if "encoder" in config["paths"]:
        exported.config["paths"]["encoder"] = config["paths"]["encoder"]
    training = exported.config["training"]
    if isinstance(training["optimizer"].get("learn_rate"), dict):
        # `resume_training` would start the schedule again, at a rate of zero.
        training["optimizer"]["learn_rate"] = FINE_TUNING_RATE
        training["max_steps"] = config["training"]["max_steps"]
    return exported


def _training_text(nlp: Language) -> list[list[str]]:
    """Return the sentences of each training example, up to a limit."""
    config = nlp.config.interpolate()
    [corpus] = spacy.util.resolve_dot_names(
        config, [config["training"]["train_corpus"]]
    )
    docs = (example.reference for example in islice(corpus(nlp), MAX_PARAGRAPHS))
    parsed = (doc for doc in docs if doc.has_annotation("SENT_START"))
    return [[sentence.text.strip() for sentence in doc.sents] for doc in parsed]
