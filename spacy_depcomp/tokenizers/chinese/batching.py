"""Makes `nlp.pipe` segment a batch at once.

spaCy gives a tokenizer one text at a time, which is slow for a transformer, and keeps
pushing a CRF's tables out of the cache.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from spacy.language import Language
from spacy.util import minibatch

from .segmenter import Segmenter


def segment_in_batches(nlp: Language) -> None:
    """Make this pipeline's pipe() segment its texts in batches.

    The object gets a subclass of its class, so that its copies have the method too.
    """
    if not isinstance(nlp, BatchSegmenting):
        nlp.__class__ = _subclass_of(type(nlp))  # type: ignore[arg-type]


class BatchSegmenting:
    """A mixin for a `Language` whose tokenizer is a `Segmenter`."""

    def pipe(self: Any, texts: Iterable, **options: Any) -> Iterator:
        """Process texts as `Language.pipe` does, but segment each batch at once."""
        # The batches are the parser's, which then finds a transformer's work done.
        if options.get("n_process", 1) == 1 and _is_only_segmenting(self):
            batches = minibatch(texts, options.get("batch_size") or self.batch_size)
            segment: Callable = _segment_pairs if options.get("as_tuples") else _segment
            texts = (item for batch in batches for item in segment(self, batch))
        return super().pipe(texts, **options)  # type: ignore[misc]

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickle cannot find the subclass by its name.
        return _blank, (type(self).__bases__[1],), vars(self)


@cache
def _subclass_of(language: type) -> type:
    return type(language.__name__, (BatchSegmenting, language), {})


def _blank(language: type) -> Any:
    return object.__new__(_subclass_of(language))


def _is_only_segmenting(nlp: Language) -> bool:
    """Return whether Docs are made by our segmenter, and in no way of the user's."""
    return (
        type(nlp.tokenizer).__call__ is Segmenter.__call__
        and getattr(nlp.make_doc, "__func__", None) is Language.make_doc
    )


def _segment(nlp: Any, items: list) -> list:
    """Return a Doc for each text. Docs, and what spaCy will refuse, pass through."""
    is_text = [isinstance(x, str) and len(x) <= nlp.max_length for x in items]
    texts = [item for item, wanted in zip(items, is_text, strict=True) if wanted]
    docs = nlp.tokenizer.pipe(texts, len(items))
    return [
        next(docs) if wanted else x for x, wanted in zip(items, is_text, strict=True)
    ]


def _segment_pairs(nlp: Language, pairs: list[tuple]) -> Iterable[tuple]:
    texts, contexts = zip(*pairs, strict=True)
    return zip(_segment(nlp, list(texts)), contexts, strict=True)
