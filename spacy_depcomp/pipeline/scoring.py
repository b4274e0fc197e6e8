"""Scores for the tags, features and lemmas that the parser sets beside its trees."""

from typing import Any

from spacy.pipeline.lemmatizer import lemmatizer_score
from spacy.pipeline.morphologizer import morphologizer_score
from spacy.pipeline.tagger import tagger_score
from spacy.training import Example
from thinc.api import Model

from ..models.morphology import NO_MORPHOLOGY


def tagging_scores(examples: list[Example], model: Model) -> dict[str, Any]:
    """Return the scores of spaCy's own components, for what this model predicts."""
    morphology = model.attrs.get("morphology", NO_MORPHOLOGY)
    if not morphology.analyses:
        has_tags = model.attrs.get("has_tags")
        return {"pos_acc": morphologizer_score(examples)["pos_acc"]} if has_tags else {}
    scores = morphologizer_score(examples)
    if any(fine_tag for _, fine_tag, _ in morphology.analyses):
        scores |= tagger_score(examples)
    if morphology.lemmatizer.endings:
        scores |= lemmatizer_score(examples)
    return scores
