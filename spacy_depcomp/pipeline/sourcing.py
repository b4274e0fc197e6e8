"""Noticing `nlp.add_pipe(..., source=other)`, and a tokenizer that does not fit."""

import warnings
from types import FrameType

from spacy.language import Language
from spacy.tokenizer import Tokenizer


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


def check_tokenizer(nlp: Language, source: Language) -> None:
    """Another word segmenter, such as jieba, is taken to be the user's choice."""
    from ..tokenizers.chinese.segmenter import Segmenter

    if not isinstance(source.tokenizer, Segmenter):
        return
    if getattr(nlp.tokenizer, "segmenter", None) == "char":
        fault = "makes a word of each character"
    elif isinstance(nlp.tokenizer, Tokenizer):
        fault = "does not divide Chinese text"
    else:
        return
    warnings.warn(
        f"This parser needs Chinese words, but the pipeline's tokenizer {fault}. "
        "Start from the parser's own pipeline, and add your components to that: "
        'nlp = spacy_depcomp.load("zh")',
        stacklevel=5,  # the caller of add_pipe
    )
