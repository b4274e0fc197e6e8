"""The corpus reader `depcomp.Treebank.v1`: examples straight from a treebank."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch
from spacy.vocab import Vocab

from ..formats.conll import read_treebank
from ..formats.docbin import read_docbin
from ..formats.docs import to_doc, to_sentences
from ..formats.names import kind_of
from ..formats.sentence import Sentence, has_misc
from ..inference.gold import has_more_than_trees
from .generate import generate_documents
from .line_breaks import with_line_breaks

LINE_BREAK = "SpacesAfter=\\n"


def treebank_reader(
    path: Path | None,
    sentences_per_doc: int = 5,
    encoding: str | None = None,
    generated_words: int = 0,
) -> Callable[[Language], Iterable[Example]]:
    """Return a reader of CoNLL-U, CoNLL-X or a DocBin, which gives the gold words.

    A Doc holds up to `sentences_per_doc` sentences of one paragraph, so that the
    model learns where they start. `generated_words` adds that many words of everyday
    kinds of text, made from the treebank's sentences and from a small grammar.
    A DocBin's Doc with entities, categories or spans is given whole, as it is.
    """
    return Treebank(path, sentences_per_doc, encoding, generated_words)


def to_example(vocab: Vocab, sentences: Sequence[Sentence]) -> Example:
    """Return one example of these sentences, with the line breaks in their MISC."""
    reference = to_doc(vocab, sentences)
    example = Example(_unannotated(reference), reference)
    ends_line = [has_misc(row, LINE_BREAK) for s in sentences for row in s.words]
    return with_line_breaks(example, np.array(ends_line))


def _unannotated(doc: Doc) -> Doc:
    spaces = doc.to_array("SPACY").astype(bool).tolist()
    return Doc(doc.vocab, words=doc.to_array("ORTH").tolist(), spaces=spaces)


@dataclass(frozen=True)
class Treebank:
    path: Path | None
    sentences_per_doc: int
    encoding: str | None
    generated_words: int

    def __call__(self, nlp: Language) -> Iterator[Example]:
        sources: list[Sentence] = []
        for sentences, whole in self._parts(nlp):
            if self.generated_words:
                sources += sentences
            if whole is not None:
                yield Example(_unannotated(whole), whole)
            else:
                yield to_example(nlp.vocab, sentences)
        if self.generated_words:
            lang = nlp.lang or "xx"
            for sentences in generate_documents(lang, sources, self.generated_words):
                yield to_example(nlp.vocab, sentences)

    def _parts(self, nlp: Language) -> Iterator[tuple[list[Sentence], Doc | None]]:
        """Yield each example's sentences, and its Doc if that is to be kept whole."""
        if self.path is None:
            raise ValueError("No treebank is given: set paths.train and paths.dev.")
        if kind_of(self.path) != "spacy":
            treebank = read_treebank(self.path, self.encoding, nlp.lang)
            yield from ((group, None) for group in self._groups(treebank))
            return
        size = max(self.sentences_per_doc, 1)
        for doc in read_docbin(self.path, nlp.vocab):
            sentences = list(to_sentences(doc))
            if sentences and has_more_than_trees(doc):
                yield sentences, doc
            else:
                yield from ((group, None) for group in minibatch(sentences, size))

    def _groups(self, sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
        """Yield runs of up to `sentences_per_doc` sentences of one paragraph."""
        group: list[Sentence] = []
        was_partial = False
        for sentence in sentences:
            # A partly annotated sentence stands alone, as its bounds would be in doubt.
            is_partial = bool((sentence.heads < 0).any())
            is_apart = sentence.starts_paragraph or is_partial or was_partial
            if group and (is_apart or len(group) >= self.sentences_per_doc):
                yield group
                group = []
            group.append(sentence)
            was_partial = is_partial
        if group:
            yield group
