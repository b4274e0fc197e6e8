"""The corpus reader `depcomp.Treebank.v1`: examples straight from a treebank."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..formats.conll import read_treebank
from ..formats.docbin import read_docbin
from ..formats.docs import to_doc, to_sentences
from ..formats.names import kind_of
from ..formats.sentence import Sentence


def treebank_reader(
    path: Path | None,
    sentences_per_doc: int = 5,
    encoding: str | None = None,
) -> Callable[[Language], Iterable[Example]]:
    """Reads CoNLL-U, CoNLL-X or a DocBin, and gives the model the gold words.

    A Doc holds up to `sentences_per_doc` sentences of one paragraph, so that the
    model learns where they start.
    """
    return Treebank(path, sentences_per_doc, encoding)


@dataclass(frozen=True)
class Treebank:
    path: Path | None
    sentences_per_doc: int
    encoding: str | None

    def __call__(self, nlp: Language) -> Iterator[Example]:
        for sentences in self._groups(nlp):
            reference = to_doc(nlp.vocab, sentences)
            words = [form for sentence in sentences for form in sentence.forms]
            spaces = reference.to_array("SPACY").astype(bool).tolist()
            yield Example(Doc(nlp.vocab, words=words, spaces=spaces), reference)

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
