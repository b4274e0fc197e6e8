"""Noticing `nlp.add_pipe(..., source=other)`, and a tokenizer that does not fit."""

import warnings
from types import FrameType

from spacy.language import Language
from spacy.tokenizer import Tokenizer

from ..tokenizers.chinese.segmenter import Segmenter
from .segmenting import CharacterMerger, splits_characters


def sourcing_pipelines(frame: FrameType) -> tuple[Language, Language] | None:
    """The new pipeline and its source, if this frame is spaCy's, moving a component.

    spaCy tells a sourced component nothing but its new name, so this asks the caller.
    """
    if frame.f_code.co_name != "create_pipe_from_source":
        return None
    nlp, source = frame.f_locals.get("self"), frame.f_locals.get("source")
    if isinstance(nlp, Language) and isinstance(source, Language):
        return nlp, source
    return None


def merger_for(nlp: Language, source: Language) -> CharacterMerger | None:
    """Return what finds Chinese words for `nlp`, if its tokens are characters.

    Another word segmenter, such as jieba, is taken to be the user's choice.
    """
    if not isinstance(source.tokenizer, Segmenter):
        return None
    if splits_characters(nlp):
        config = source.config.interpolate()["nlp"]["tokenizer"]
        return CharacterMerger(source.tokenizer, config)
    if isinstance(nlp.tokenizer, Tokenizer):
        warnings.warn(
            "This parser needs Chinese words, but the pipeline's tokenizer does not "
            'divide Chinese text. Start from spacy.blank("zh"), or from the parser\'s '
            'own pipeline: nlp = spacy_depcomp.load("zh")',
            stacklevel=5,  # the caller of add_pipe
        )
    return None
