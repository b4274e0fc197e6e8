"""The `depcomp_clauses` component: a parser's splitter, with no parse."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.util import minibatch

from ..arrays import batches_of, lengths_of, rises
from ..inference.clauses.gaps import with_commas
from ..inference.clauses.parts import find_parts
from ..inference.clauses.spans import SPANS_KEY, set_spans
from ..inference.clauses.splitters import Splitter, find_clauses
from ..inference.sentences.starts import find_sentences
from ..inference.words import Words
from .parser import Parser


class ClauseFinder(Pipe):
    """Sets `doc.spans["clauses"]`, and nothing else."""

    def __init__(self, name: str, parser: Parser, splitter: Splitter) -> None:
        self.name, self.parser, self.splitter = name, parser, splitter

    def __call__(self, doc: Doc) -> Doc:
        self._annotate([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in minibatch(stream, size=batch_size):
            self._annotate(docs)
            yield from docs

    def _annotate(self, docs: list[Doc]) -> None:
        settings = replace(self.parser.settings, hierarchical=True)
        real = Words(docs, settings.markup)
        words, places = with_commas(real, settings)
        starts = np.zeros(len(words), dtype=bool)
        if len(words):
            output = self.parser.encode(words.docs)
            sentences = find_sentences(words, output, settings)
            cuts = sentences.section_starts
            lengths = lengths_of(sentences.starts if output.joins_parts else cuts)
            for batch, chosen in batches_of(lengths):
                some = words[chosen]
                parts = find_parts(some, lengths[batch], cuts[chosen], output, settings)
                starts[chosen] = find_clauses(some, parts, self.splitter)
        if places is not None:
            starts = rises(starts.cumsum()[places])
        set_spans(docs, real, starts, SPANS_KEY)
