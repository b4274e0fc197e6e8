"""The corpus reader `depcomp.Treebank.v1`: examples straight from a treebank."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..formats.conll import read_treebank
from ..formats.docbin import read_docbin
from ..formats.docs import to_doc, to_sentences
from ..formats.names import kind_of
from ..formats.sentence import MISC, Sentence
from .generate import generate_documents
from .line_breaks import with_line_breaks

LINE_BREAK = "SpacesAfter=\\n"


def treebank_reader(
    path: Path | None,
    sentences_per_doc: int = 5,
    encoding: str | None = None,
    generated_words: int = 0,
) -> Callable[[Language], Iterable[Example]]:
    """Reads CoNLL-U, CoNLL-X or a DocBin, and gives the model the gold words.

    A Doc holds up to `sentences_per_doc` sentences of one paragraph, so that the
    model learns where they start. `generated_words` adds that many words of everyday
    kinds of text, made from the treebank's sentences and from a small grammar.
    """
    return Treebank(path, sentences_per_doc, encoding, generated_words)


def to_example(vocab: Vocab, sentences: Sequence[Sentence]) -> Example:
    """One Doc of these sentences, with the line breaks that their MISC records."""
    reference = to_doc(vocab, sentences)
    words = [form for sentence in sentences for form in sentence.forms]
    spaces = reference.to_array("SPACY").astype(bool).tolist()
    example = Example(Doc(vocab, words=words, spaces=spaces), reference)
    misc = [row[MISC] for sentence in sentences for row in sentence.words]
    return with_line_breaks(example, np.array([LINE_BREAK in item for item in misc]))


@dataclass(frozen=True)
class Treebank:
    path: Path | None
    sentences_per_doc: int
    encoding: str | None
    generated_words: int

    def __call__(self, nlp: Language) -> Iterator[Example]:
        for sentences in self._groups(nlp):
            yield to_example(nlp.vocab, sentences)
        if self.generated_words:
            sources = [sentence for sentence, _ in self._sentences(nlp)]
            lang = nlp.lang or "xx"
            for sentences in generate_documents(lang, sources, self.generated_words):
                yield to_example(nlp.vocab, sentences)

    def _groups(self, nlp: Language) -> Iterator[list[Sentence]]:
        group: list[Sentence] = []
        for sentence, is_apart in self._sentences(nlp):
            if group and (is_apart or len(group) >= self.sentences_per_doc):
                yield group
                group = []
            group.append(sentence)
        if group:
            yield group

    def _sentences(self, nlp: Language) -> Iterator[tuple[Sentence, bool]]:
        """Each sentence, and whether it must start a Doc."""
        if self.path is None:
            raise ValueError("No treebank is given: set paths.train and paths.dev.")
        if kind_of(self.path) == "spacy":
            for doc in read_docbin(self.path, nlp.vocab):
                yield from ((s, i == 0) for i, s in enumerate(to_sentences(doc)))
            return
        was_partial = False
        for sentence in read_treebank(self.path, self.encoding, nlp.lang):
            # A partly annotated sentence stands alone, as its bounds would be in doubt.
            is_partial = bool((sentence.heads < 0).any())
            yield sentence, sentence.starts_paragraph or is_partial or was_partial
            was_partial = is_partial
