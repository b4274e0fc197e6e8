"""Makes `nlp.pipe` segment a batch at once.

spaCy gives a tokenizer one text at a time, which is slow for a transformer, and keeps
pushing a CRF's tables out of the cache.
"""

from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import minibatch

from ...threads import map_in_threads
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
        if options.get("n_process", 1) == 1 and _is_only_segmenting(self):
            disabled = list(options.pop("disable", ()))
            enabled = [(n, pipe) for n, pipe in self.pipeline if n not in disabled]
            # A transformer keeps its last batch for the thread that encoded it. So with
            # threads, the one that segments a batch parses it too.
            name, parser = enabled[0] if enabled else ("", self)
            threads = parser.settings.threads if hasattr(parser, "parse_batch") else 1
            prepare = partial(
                _prepare,
                self,
                parser if threads > 1 else None,
                options.get("as_tuples", False),
            )
            batches = minibatch(texts, options.get("batch_size") or self.batch_size)
            texts = (
                x for batch in map_in_threads(prepare, batches, threads) for x in batch
            )
            options["disable"] = disabled + [name] * (threads > 1)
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


def _prepare(nlp: Language, parser: Any, as_tuples: bool, items: list) -> list:
    """Return the items with Docs for their texts, parsed too if a parser is given."""
    docs = _segment(nlp, [text for text, _ in items] if as_tuples else items)
    if parser is not None:
        # spaCy reads bytes as a Doc, and names the fault of anything else.
        docs = [
            x if isinstance(x, Doc) else nlp(x, disable=nlp.pipe_names) for x in docs
        ]
        docs = parser.parse_batch(docs)
    # An error handler may have skipped the batch.
    pairs = zip(docs, items, strict=False)
    return [(doc, context) for doc, (_, context) in pairs] if as_tuples else docs
