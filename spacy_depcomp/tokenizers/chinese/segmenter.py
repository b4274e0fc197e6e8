"""The Chinese word segmenter, as a spaCy tokenizer."""

from collections.abc import Callable, Iterable, Iterator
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
from .training import train_word_model
from .units import Units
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

    def __call__(self, text: str) -> Doc:
        return self._segment([text])[0]

    def pipe(self, texts: Iterable[str], batch_size: int = 128) -> Iterator[Doc]:
        for batch in minibatch(texts, batch_size):
            yield from self._segment(batch)

    def _segment(self, texts: list[str]) -> list[Doc]:
        """Each step is done for all the texts, while its tables are in the cache."""
        model = self._model
        # The compiled code takes no subclass of str, such as numpy's.
        plain = [without_markup(str.__str__(text), self.markup) for text in texts]
        unwrapped = [Unwrapped(each.text) for each in plain]
        units = [model.units(lines.text) for lines in unwrapped]
        starts = self._starts(model, unwrapped, units)
        docs = [
            lines.restore(Doc(self.vocab, *found.tokens(lines.text, flags)))
            for lines, found, flags in zip(unwrapped, units, starts, strict=True)
        ]
        return list(map(EditedText.restore, plain, docs))

    def _starts(
        self, model: WordModel, texts: list[Unwrapped], units: list[Units]
    ) -> list[bytes]:
        """For each text, which of its units start words."""
        return list(map(model.starts, units))

    def add_words(self, words: Iterable[str]) -> None:
        """Make each of `words` one token wherever it occurs, in any case or script.

        Where they overlap, the first wins, and then the longest. None is matched
        inside a Latin word, a number or a URL. They are saved with the pipeline.
        """
        if isinstance(words, str):
            raise TypeError(f"add_words takes a list of words: write [{words!r}].")
        words = list(words)
        for word in words:
            if not isinstance(word, str):
                raise TypeError(f"add_words takes strings, but got {word!r}.")
        # The lines of a file will do: blank ones, line ends and a BOM are dropped.
        stripped = (word.lstrip("\ufeff").strip() for word in words)
        self._model = self._model.with_words(filter(None, stripped))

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
        self._model = model.with_words(self._model.own_words.entries())

    def score(self, examples: Iterable[Example], **options: Any) -> dict[str, Any]:
        """`token_acc`, `token_p`, `token_r` and `token_f`, as spaCy's tokenizer has."""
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
