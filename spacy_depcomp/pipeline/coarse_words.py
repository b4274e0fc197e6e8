"""The `depcomp_coarse_words` component: dictionary-sized words, after the parse."""

from collections.abc import Iterator

import numpy as np
from spacy.attrs import HEAD, POS
from spacy.pipeline import Pipe
from spacy.symbols import NOUN, PART, PROPN
from spacy.tokens import Doc, Span

from ..tokenizers.chinese.segmenter import Segmenter
from .confidence import read_confidence, rewrite_confidence
from .retokenizing import follow_retokenizing

MAX_PIECES = 5
# The dictionary also has chance neighbours, such as 会来 and 电影吧.
NEVER_MERGED = ("aux", "aux:pass", "discourse", "discourse:sp", "punct")
# A hard wrap may fall inside a word, or between its pieces.
NO_BREAKS = str.maketrans("", "", "\r\n")


class CoarseWords(Pipe):
    """Merges neighbours that the segmenter's dictionary lists as one word, if all but
    one of them have their head among them. So the tree stays a tree."""

    def __init__(self, name: str, segmenter: object) -> None:
        if not isinstance(segmenter, Segmenter):
            raise ValueError(
                "Coarse words come from the dictionary of the Chinese segmenter, and "
                "this pipeline has another tokenizer. They are for zh and zh_trf."
            )
        self.name, self.segmenter = name, segmenter

    def require_dictionary(self) -> None:
        """Not when it is made, which is before the segmenter is loaded."""
        if len(self.segmenter._model.dictionary._labels) == 1:  # the trie's root alone
            raise ValueError(
                "Coarse words come from the segmenter's dictionary, and this one was "
                "trained without a lexicon."
            )

    def __call__(self, doc: Doc) -> Doc:
        if len(doc) and not doc.has_annotation("DEP"):
            raise ValueError(
                f"{self.name!r} needs a parse: put it after the `depcomp` component."
            )
        if not (words := self._words(doc)):
            return doc
        # Each token that remains has the probabilities of its head piece.
        is_kept = np.ones(len(doc), dtype=bool)
        for word in words:
            is_kept[word.start : word.end] = False
            is_kept[word.root.i] = True
        probabilities = read_confidence(doc)
        follow_retokenizing()
        with doc.retokenize() as retokenizer:
            for word in words:
                retokenizer.merge(word, attrs={POS: _part_of_speech(word)})
        if probabilities is not None:
            rewrite_confidence(doc, probabilities[is_kept])
        return doc

    def _words(self, doc: Doc) -> list[Span]:
        """Where two overlap, the longer wins, and then the commoner."""
        model = self.segmenter._model
        fold = model.dictionary.fold
        pieces = [fold(token.text.translate(NO_BREAKS)) for token in doc]
        # A user's own word is promised a token to itself.
        is_own = model.own_words.classes(pieces)[:, 0].tolist()
        stays = [is_own[token.i] or token.dep_ in NEVER_MERGED for token in doc]
        runs = [(a, b) for a, b in _subtrees(doc, pieces) if not any(stays[a:b])]
        texts = ["".join(pieces[start:end]) for start, end in runs]
        frequencies = model.dictionary.classes(texts)[:, 1].tolist()
        ranked = sorted(
            (-len(text), -frequency, run)
            for text, frequency, run in zip(texts, frequencies, runs, strict=True)
            if frequency
        )
        words, taken = [], set[int]()
        for *_, (start, end) in ranked:
            if taken.isdisjoint(range(start, end)):
                taken.update(range(start, end))
                words.append(doc[start:end])
        return words


def _subtrees(doc: Doc, pieces: list[str]) -> Iterator[tuple[int, int]]:
    """The runs of tokens with no space inside, and just one link to the rest."""
    heads = (np.arange(len(doc)) + doc.to_array(HEAD).astype(np.int64)).tolist()
    is_spaced = doc.to_array("SPACY").tolist()
    for start in range(len(doc)):
        for end in range(start + 2, min(start + MAX_PIECES, len(doc)) + 1):
            if is_spaced[end - 2] or not pieces[start]:
                break
            run = range(start, end)
            n_tops = sum(heads[i] == i or heads[i] not in run for i in run)
            if n_tops == 1 and pieces[end - 1]:
                yield start, end


def _part_of_speech(word: Span) -> int:
    """The treebank tags a suffix PART, though it heads its noun: 图书 + 馆."""
    head, tags = word.root, {piece.pos for piece in word}
    if head.pos != PART or head.i != word.end - 1 or tags == {PART}:
        return head.pos
    return PROPN if PROPN in tags else NOUN
