"""The Chinese word segmenter, as a spaCy tokenizer."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example, validate_examples
from spacy.util import minibatch
from spacy.vocab import Vocab

from ...models.edits import EditedText
from ...models.markup import without_markup
from ...resources.lexicon import Lexicon
from ..lexemes import speed_up_lexemes
from .training import adapt_word_model, train_word_model
from .units import Units
from .user_dictionary import LONGEST_LINE, Entry, entry_of, read_entries
from .word_model import WordModel
from .wrapping import Unwrapped


class Segmenter:
    """Splits Chinese text into words, and never changes the text.

    Until it is trained or loaded, each Chinese character is a word. With `markup`, it
    reads the text without any, and makes a token of each mark.
    """

    markup = True

    def __init__(self, vocab: Vocab) -> None:
        speed_up_lexemes(vocab)
        self.vocab = vocab
        self._model = WordModel()

    @property
    def model(self) -> WordModel:
        """The tables and weights that are in use. They are never changed in place."""
        return self._model

    def __call__(self, text: str) -> Doc:
        return self._segment([text])[0]

    def pipe(self, texts: Iterable[str], batch_size: int = 128) -> Iterator[Doc]:
        for batch in minibatch(texts, batch_size):
            yield from self._segment(batch)

    def _segment(self, texts: list[str]) -> list[Doc]:
        """Return a Doc for each text."""
        # Each step is done for all the texts, while its tables are in the cache.
        model = self._model
        # The compiled code takes no subclass of str, such as numpy's.
        plain = [without_markup(str.__str__(text), self.markup) for text in texts]
        unwrapped = [Unwrapped(each.text) for each in plain]
        units = [model.units(lines.text) for lines in unwrapped]
        starts = self._starts(model, unwrapped, units)
        tokens = map(Units.tokens, units, (lines.text for lines in unwrapped), starts)
        docs = [Doc(self.vocab, words, spaces) for words, spaces in tokens]
        for layer in (unwrapped, plain):
            docs = list(map(EditedText.restore, layer, docs))
        if any(model.user_dictionary.values):
            for doc in docs:
                model.user_dictionary.set_tags(doc, model.dictionary.fold)
        return docs

    def _starts(
        self, model: WordModel, texts: list[Unwrapped], units: list[Units]
    ) -> list[bytes]:
        """Return, for each text, which of its units start words."""
        return list(map(model.starts, units))

    def add_words(self, words: Iterable[str]) -> None:
        """Make each of `words` one token wherever it occurs, in any case or script.

        Where they overlap, the first wins, and then the longest. None is matched
        inside a Latin word, a number or a URL. They are saved with the pipeline.
        """
        words = _strings(words, "add_words")
        if line := next(filter(_is_dictionary_line, words), None):
            warnings.warn(
                f"add_words takes {line!r} for one word, spaces and all. For lines "
                "with a frequency or a tag, use add_dictionary.",
                stacklevel=2,
            )
        self._model = self._model.with_words(words)

    def add_dictionary(self, source: str | PathLike | Iterable[str]) -> None:
        """Add the words of a dictionary in jieba's format: a file's path, or its lines.

        A line has a word, and optionally a frequency and a tag: `星河云盘 10 nz`. The
        word is one token unless that would break the words around it, and the token
        gets the tag. A frequency of 0 removes the word. All is saved with the pipeline.
        """
        self._model = self._model.with_entries(read_entries(source))

    def remove_words(self, words: Iterable[str]) -> None:
        """Make none of `words` one token any more, whether it was added or learned."""
        entries = [Entry(word, 0) for word in _strings(words, "remove_words")]
        self._model = self._model.with_entries(entries)

    def add_splits(self, splits: Iterable[Sequence[str]]) -> None:
        """Cut each string into the given parts, wherever it starts and ends with words.

        >>> segmenter.add_splits([("南京", "市长")])
        """
        splits = list(splits)
        for parts in splits:
            if (
                isinstance(parts, str)
                or len(parts) < 2
                or not all(map(_is_word, parts))
            ):
                raise ValueError(
                    "add_splits takes a list of splits, each of two or more words with "
                    f"no spaces, such as [('南京', '市长')], but got {parts!r}."
                )
        self._model = self._model.with_splits(splits)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        lexicon: Lexicon | None = None,
        retrain: bool = False,
        # Unused, but spaCy adds them to every Chinese config.
        pkuseg_model: str | None = None,
        pkuseg_user_dict: str | None = None,
    ) -> None:
        """Learn from the examples' gold words, and from a dictionary if one is given.

        A trained segmenter is kept unless `retrain` is set, because `nlp.initialize`
        comes here even when only another component is to be trained.
        """
        if self._model.is_trained and not retrain:
            return
        self._train([eg.reference for eg in get_examples()], lexicon or Lexicon())

    def _train(self, docs: list[Doc], lexicon: Lexicon) -> None:
        model = train_word_model(([w.text for w in doc] for doc in docs), lexicon)
        model = replace(model, user_dictionary=self._model.user_dictionary)
        self._model = model.with_words(self._model.own_words.entries())

    def adapt(self, docs: Iterable[Doc]) -> None:
        """Move the trained weights a little towards the words of these Docs."""
        texts = ([token.text for token in doc] for doc in docs)
        self._model = adapt_word_model(self._model, texts)

    def score(self, examples: Iterable[Example], **options: Any) -> dict[str, Any]:
        """Return `token_acc`, `token_p`, `token_r` and `token_f`, as spaCy does."""
        examples = list(examples)
        validate_examples(examples, "Segmenter.score")
        return Scorer.score_tokenization(examples)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._model.to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Segmenter":
        self._model = WordModel.from_bytes(data)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).write_bytes(self.to_bytes())

    def from_disk(
        self, path: str | Path, *, exclude: Iterable[str] = ()
    ) -> "Segmenter":
        return self.from_bytes(Path(path).read_bytes())


def _strings(words: Iterable[str], method: str) -> list[str]:
    """Return the words, checked, without a file's line ends, blank lines and BOM."""
    if isinstance(words, str):
        raise TypeError(f"{method} takes a list of words: write [{words!r}].")
    words = list(words)
    for word in words:
        if not isinstance(word, str):
            raise TypeError(f"{method} takes strings, but got {word!r}.")
    return list(filter(None, (word.lstrip("\ufeff").strip() for word in words)))


def _is_word(part: object) -> bool:
    return isinstance(part, str) and part.split() == [part]


def _is_dictionary_line(line: str) -> bool:
    """Return whether this has a frequency or a tag, and is no name like "iPhone 15"."""
    if len(line.split()) < 2 or len(line) > LONGEST_LINE:
        return False
    word, _, tag = entry_of(line)
    has_both = bool(tag) and line.split()[-2].isdigit()
    return word != line and (has_both or not word.isascii())
