"""spaCy's tokenizer for a language, which also splits multiword tokens."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import srsly
from spacy import util
from spacy.attrs import NORM, ORTH, SPACY
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.training import Example

from .expansions import Expansions, learn_expansions, pieces_of
from .records import multiword_tokens, store_multiword

FORMAT = 1
# Beside spaCy's own keys in the saved tokenizer.
KEY = "depcomp_expansions"


class MultiwordTokenizer(Tokenizer):
    """Splits text as spaCy's tokenizer does, and then splits the multiword tokens.

    The text never changes: a word's token is a piece of it, with the word as its norm.
    """

    expansions = Expansions()

    def __call__(self, text: str) -> Doc:
        doc = super().__call__(text)
        if not self.expansions.forms:
            return doc
        strings = self.vocab.strings
        rows = doc.to_array([ORTH, SPACY, NORM]).tolist()
        texts = {orth: strings[orth] for orth, _, _ in rows}
        words_of = {orth: self.expansions.words(text) for orth, text in texts.items()}
        if not any(words_of.values()):
            return doc

        tokens: list[str] = []
        spaces, norms, found = [], [], []
        for orth, has_space, norm in rows:
            form, words = texts[orth], words_of[orth]
            pieces = pieces_of(form, words) if words else [form]
            if words:
                found.append((len(tokens), form, words))
            tokens += pieces
            spaces += [False] * (len(pieces) - 1) + [bool(has_space)]
            is_cut = len(pieces) > 1
            norms += [strings.add(word.lower()) for word in words] if is_cut else [norm]
        doc = Doc(self.vocab, words=tokens, spaces=spaces)
        column: Any = np.array(norms, dtype=np.uint64)
        doc.from_array([NORM], column)
        for first, form, words in found:
            store_multiword(doc[first], form, words)
        return doc

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        retrain: bool = False,
    ) -> None:
        """Learn from the multiword tokens of the examples' references.

        What was learned before is kept unless `retrain` is set, because
        `nlp.initialize` comes here even when only another component is to be trained.
        """
        if retrain or not self.expansions.forms:
            docs = (example.reference for example in get_examples())
            self.expansions = learn_expansions(t for doc in docs for t in _tokens(doc))

    # spaCy's `to_disk` and `from_disk` call these two.

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        parts = srsly.msgpack_loads(super().to_bytes(exclude=exclude))
        parts[KEY] = {"format": FORMAT, **vars(self.expansions)}
        return srsly.msgpack_dumps(parts)

    def from_bytes(
        self, bytes_data: bytes, *, exclude: Iterable[str] = ()
    ) -> "MultiwordTokenizer":
        saved = srsly.msgpack_loads(bytes_data, use_list=False).get(KEY)
        if saved and saved["format"] > FORMAT:
            raise ValueError(
                f"The saved tokenizer has format {saved['format']}, and this release "
                f"reads format {FORMAT}. Upgrade spacy-depcomp to load it."
            )
        super().from_bytes(bytes_data, exclude=exclude)
        self.expansions = (
            Expansions(saved["forms"], saved["endings"]) if saved else Expansions()
        )
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return (*super().__reduce__()[:2], {"expansions": self.expansions})


def multiword_tokenizer(nlp: Language) -> MultiwordTokenizer:
    """Return an untrained tokenizer with spaCy's rules for the language."""
    rules = nlp.Defaults
    prefixes = rules.prefixes and util.compile_prefix_regex(rules.prefixes).search
    suffixes = rules.suffixes and util.compile_suffix_regex(rules.suffixes).search
    infixes = rules.infixes and util.compile_infix_regex(rules.infixes).finditer
    return MultiwordTokenizer(
        nlp.vocab,
        rules=rules.tokenizer_exceptions,
        prefix_search=prefixes or None,
        suffix_search=suffixes or None,
        infix_finditer=infixes or None,
        token_match=rules.token_match,
        url_match=rules.url_match,
    )


def _tokens(doc: Doc) -> Iterator[tuple[str, Sequence[str]]]:
    """Yield each token as it was written, with its words if it has several."""
    done = 0
    for start, end, form, words in multiword_tokens(doc):
        yield from ((token.text, ()) for token in doc[done:start])
        yield form, words
        done = end
    yield from ((token.text, ()) for token in doc[done:])
