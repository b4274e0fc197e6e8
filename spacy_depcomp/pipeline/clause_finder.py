"""The `depcomp_clauses` component: a parser's splitter, with no parse."""

from collections.abc import Iterable, Iterator

import numpy as np
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.util import minibatch

from ..arrays import batches_of, lengths_of
from ..inference.clauses.spans import set_clauses
from ..inference.clauses.splitters import Splitter, clause_starts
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
        words, settings = Words(docs), self.parser.settings
        starts = np.zeros(len(words), dtype=bool)
        if len(words):
            output = self.parser.encode(words.docs)
            sentences = find_sentences(words, output, settings)
            lengths = lengths_of(sentences.piece_starts)
            for batch, chosen in batches_of(lengths):
                some, sizes = words[chosen], lengths[batch]
                scores = output.scores(some.tokens, sizes)
                starts[chosen] = clause_starts(
                    some, sizes, scores, settings.clause_marks, self.splitter
                )
        set_clauses(docs, words, starts)
