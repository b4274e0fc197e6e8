"""Makes `nlp.pipe` segment a batch at once. spaCy gives a tokenizer one text at a time,
which is slow for a transformer, and keeps pushing a CRF's tables out of the cache."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from spacy.language import Language
from spacy.util import minibatch

from .segmenter import Segmenter


def segment_in_batches(nlp: Language) -> None:
    """For this object alone."""
    nlp.pipe = partial(_pipe_in_batches, nlp)  # type: ignore[method-assign]


def _pipe_in_batches(nlp: Language, texts: Iterable, **options: Any) -> Iterator:
    """The batches are the parser's, which then finds a transformer's work done."""
    if options.get("n_process", 1) == 1 and _is_only_segmenting(nlp):
        batches = minibatch(texts, options.get("batch_size") or nlp.batch_size)
        segment: Callable = _segment_pairs if options.get("as_tuples") else _segment
        texts = (item for batch in batches for item in segment(nlp, batch))
    return type(nlp).pipe(nlp, texts, **options)


def _is_only_segmenting(nlp: Language) -> bool:
    """False if the user makes Docs in some way of their own."""
    return (
        type(nlp.tokenizer).__call__ is Segmenter.__call__
        and getattr(nlp.make_doc, "__func__", None) is Language.make_doc
    )


def _segment(nlp: Any, items: list) -> list:
    """A Doc passes through, and so does whatever spaCy should refuse."""
    is_text = [isinstance(x, str) and len(x) <= nlp.max_length for x in items]
    texts = [item for item, wanted in zip(items, is_text, strict=True) if wanted]
    docs = nlp.tokenizer.pipe(texts, len(items))
    return [
        next(docs) if wanted else x for x, wanted in zip(items, is_text, strict=True)
    ]


def _segment_pairs(nlp: Language, pairs: list[tuple]) -> Iterable[tuple]:
    texts, contexts = zip(*pairs, strict=True)
    return zip(_segment(nlp, list(texts)), contexts, strict=True)
