"""Parse batches of passages with one pipeline."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from spacy.language import Language
from spacy.tokens import Doc

from ..formats.docs import copy_parse, set_sentence_starts, to_doc, without_tree
from ..formats.stream.passages import Batch
from ..io.errors import FormatError
from .batches import BATCH_WORDS, estimated_words
from .settings import JobSettings

MAX_NEW_WORDS = 300_000


class BatchParser:
    def __init__(self, settings: JobSettings) -> None:
        self.settings = settings
        self._load()

    def parse(self, batch: Batch) -> Batch:
        """Return copies of the passages that have their Docs."""
        # spaCy keeps every word that it meets, and only a new pipeline forgets them.
        # `memory_zone` will not do: it frees the strings of features that stay in use.
        if len(self._nlp.vocab) > self._max_vocab:
            self._load()
        try:
            if batch[0].sentences:
                return self._parse_words(batch)
            return self._parse_text(batch)
        except ValueError as error:
            raise FormatError(batch[0].path, None, str(error)) from error

    def _load(self) -> None:
        self._nlp = self.settings.load_pipeline()
        self._max_vocab = len(self._nlp.vocab) + MAX_NEW_WORDS

    def _parse_words(self, batch: Batch) -> Batch:
        batch = [replace(p, sentences=[*map(without_tree, p.sentences)]) for p in batch]
        unparsed = [to_doc(self._nlp.vocab, passage.sentences) for passage in batch]
        docs = self._nlp.pipe(unparsed, batch_size=len(batch))
        for passage, doc in zip(batch, docs, strict=True):
            copy_parse(doc, passage.sentences)
            passage.docs = [doc]
        return batch

    def _parse_text(self, batch: Batch) -> Batch:
        """Parse raw text. It is split into words a whole batch at a time, so that a
        transformer encodes it once, for both the words and the trees."""
        raw_texts = [raw for passage in batch for raw in passage.raw_texts]
        texts: Sequence[str | Doc] = [raw.text for raw in raw_texts]
        if raw_texts and raw_texts[0].is_sentence:
            texts = _as_sentences(self._nlp, [raw.text for raw in raw_texts])
        # A record stays in one batch, however long it is, but is parsed in several.
        n_runs = max(estimated_words(batch[-1]) // BATCH_WORDS, 1)
        docs = iter(self._nlp.pipe(texts, batch_size=max(len(texts) // n_runs, 1)))
        batch = [replace(p, docs=list(islice(docs, len(p.raw_texts)))) for p in batch]
        if self.settings.subjects:
            from ..training.subjects import cases_comment

            for passage in batch:
                passage.comments = list(map(cases_comment, passage.docs))
        return batch


def _as_sentences(nlp: Language, texts: list[str]) -> list[Doc]:
    if hasattr(nlp.tokenizer, "pipe"):
        docs = list(nlp.tokenizer.pipe(texts, batch_size=len(texts)))
    else:
        docs = list(map(nlp.make_doc, texts))
    for doc in docs:
        set_sentence_starts(doc, [0])
    return docs
