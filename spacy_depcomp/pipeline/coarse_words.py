"""The `depcomp_coarse_words` component: dictionary-sized words, after the parse."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from spacy.attrs import LEMMA, MORPH, NORM, POS, SENT_START, SPACY
from spacy.morphology import Morphology
from spacy.pipeline import Pipe
from spacy.symbols import ADJ, NOUN, PART, PROPN, VERB, X
from spacy.tokens import Doc, Span, Token

from ..models.markup import INVISIBLES
from ..resources.lexicon import MAX_CLASS
from ..syntax.subjects import keeping_subjects
from ..tokenizers.chinese.rules import HAN
from ..tokenizers.chinese.segmenter import Segmenter
from .confidence import read_confidence, rewrite_confidence
from .patches import extend_spacy

MAX_TOKENS = 5
# The dictionary also has chance neighbours, such as 会来 and 电影吧.
NEVER_MERGED = ("aux", "aux:pass", "discourse", "discourse:sp", "punct")
# No word holds both ends of such an arc.
SYNTACTIC = ("nsubj", "nsubj:pass", "csubj", "csubj:pass", "clf")
DEGREE_ADVERBS = ("很", "非常", "挺")
# These may fall inside a word, or between its tokens.
UNREAD = str.maketrans("", "", "\r\n" + INVISIBLES)
HAS_LETTERS = re.compile(rf"(?=.*[a-z])(?=.*[{HAN}])")
# Words of letters and characters that the dictionary lacks.
LETTER_WORD = re.compile(
    r"卡拉ok|维生素[a-ek]\d{0,2}|维[ace]|[a-z]{1,3}[版超杯卡股光机级盘区线型站]"
    r"|[a-z]{1,2}[端柱面货罩领]|k歌|p图|k线图|polo衫|三k党|ab角|up主|c位|打call|cos服"
)
FULL_NAME = re.compile(rf"[{HAN}]{{2,4}}")
DOUBLE_SURNAMES = re.findall(
    "..",
    "欧阳歐陽司马司馬上官诸葛諸葛东方東方皇甫尉迟尉遲公孙公孫慕容长孙長孫宇文司徒司空"
    "夏侯令狐端木南宫南宮西门西門独孤獨孤轩辕軒轅呼延闻人聞人申屠钟离鍾離拓跋完颜完顏",
)


class CoarseWords(Pipe):
    """Merges the neighbouring tokens that make one word of a dictionary, or one name.

    All but one of them must have their head among them, and no arc between them may be
    one of syntax, such as a subject's.
    """

    def __init__(self, name: str, segmenter: object) -> None:
        if not isinstance(segmenter, Segmenter):
            raise ValueError(
                "Coarse words come from the dictionary of the Chinese segmenter, and "
                "this pipeline has another tokenizer. They are for zh and zh_trf."
            )
        self.name, self.segmenter = name, segmenter

    def require_dictionary(self) -> None:
        """Raise a ValueError if the segmenter, once it is loaded, has no dictionary."""
        if self.segmenter.model.dictionary.is_empty:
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
        # Each token that remains has the probabilities of its word's root.
        is_kept = np.ones(len(doc), dtype=bool)
        for word in words:
            is_kept[word.start : word.end] = False
            is_kept[word.root.i] = True
        probabilities = read_confidence(doc)
        extend_spacy()
        with keeping_subjects(doc), doc.retokenize() as retokenizer:
            for word in words:
                retokenizer.merge(word, attrs=_attributes(word))
        if probabilities is not None:
            rewrite_confidence(doc, probabilities[is_kept])
        return doc

    def _words(self, doc: Doc) -> list[Span]:
        """Return the spans to merge. Of two that overlap, the longer wins."""
        words, taken = [], set[int]()
        for *_, start, end in sorted(self._candidates(doc)):
            if taken.isdisjoint(range(start, end)):
                taken.update(range(start, end))
                words.append(doc[start:end])
        return words

    def _candidates(self, doc: Doc) -> Iterator[tuple[int, int, int, int]]:
        """Yield each possible word's length and frequency, negated, and its bounds."""
        model = self.segmenter.model
        forms = [model.dictionary.fold(token.text.translate(UNREAD)) for token in doc]
        # The user's own words are promised a token each, and removed words none.
        stays = [
            is_users or (bool(form) and token.dep_ in NEVER_MERGED)
            for token, form, is_users in zip(
                doc, forms, model.is_users(forms).tolist(), strict=True
            )
        ]
        is_name = (doc.to_array(POS) == PROPN).tolist()
        runs = list(_runs(doc, forms, stays))
        texts = ["".join(forms[start:end]) for start, end in runs]
        frequencies = model.dictionary.classes(texts)[:, 1].tolist()
        for (start, end), text, frequency, is_users in zip(
            runs, texts, frequencies, model.is_users(texts).tolist(), strict=True
        ):
            if is_users:
                continue
            if HAS_LETTERS.match(text):
                # The parser makes little of these words, so their arcs count for none.
                is_word = frequency or LETTER_WORD.fullmatch(text)
                frequency = MAX_CLASS  # No other word may strand its letters.
            else:
                may_be_name = len(text) < 5 and is_name[start]
                is_word = frequency or (may_be_name and _is_full_name(doc[start:end]))
                is_word = is_word and _is_phrase_of_one_word(doc[start:end])
            if is_word:
                yield -len(text), -frequency, start, end


def _runs(doc: Doc, forms: list[str], stays: list[bool]) -> Iterator[tuple[int, int]]:
    """Yield the bounds of each run of tokens in a sentence with no space inside."""
    columns: Any = [SPACY, SENT_START]
    is_spaced, is_first = (doc.to_array(columns) == 1).T.tolist()
    for start in range(len(doc)):
        if stays[start] or not forms[start]:
            continue
        for last in range(start + 1, min(start + MAX_TOKENS, len(doc))):
            if is_spaced[last - 1] or is_first[last] or stays[last]:
                break
            if forms[last]:
                yield start, last + 1


def _is_phrase_of_one_word(span: Span) -> bool:
    """Return whether the span has one link to the rest, and no syntax inside it."""
    inner = [t for t in span if t.head != t and span.start <= t.head.i < span.end]
    return len(inner) == len(span) - 1 and not any(map(_is_syntax, inner))


def _is_syntax(token: Token) -> bool:
    """Return whether this token's arc joins two words, even if it is mislabelled."""
    if token.dep_ in SYNTACTIC or token.text in DEGREE_ADVERBS:
        return True
    head = token.head
    is_counted = any(child.dep_ in ("nummod", "det") for child in token.lefts)
    is_classifier = is_counted and len(token) == 1 and token.dep_ != "compound"
    is_subject = token.pos == NOUN and head.pos in (ADJ, VERB) and token.i < head.i
    return is_classifier or (is_subject and min(len(token), len(head)) > 1)


def _is_full_name(span: Span) -> bool:
    """Return whether these tokens are a Chinese surname and a given name."""
    return (
        all(t.pos == PROPN and t.dep_ == "flat:name" for t in span[1:])
        and bool(FULL_NAME.fullmatch(span.text))
        and (len(span[0]) == 1 or span[0].text in DOUBLE_SURNAMES)
    )


def _attributes(word: Span) -> dict[Any, Any]:
    """Return the attributes in which a merged word differs from its root."""
    tokens = [token for token in word if token.text.translate(UNREAD)]
    features = word.root.morph.to_dict()
    # In 没来 one negates the other; in 不得不 they cancel out.
    if n_negators := sum("Polarity=Neg" in token.morph for token in tokens):
        features.pop("Polarity", None)
        features |= {"Polarity": "Neg"} if n_negators % 2 else {}
    return {
        POS: _part_of_speech(word),
        LEMMA: "".join(token.lemma_ for token in tokens),
        NORM: "".join(token.norm_ for token in tokens),
        **({MORPH: Morphology.dict_to_feats(features)} if n_negators else {}),
    }


def _part_of_speech(word: Span) -> int:
    """Return a merged word's UD tag: its root's, unless that is a suffix or letters."""
    head, tags = word.root, {token.pos for token in word}
    is_suffix = head.pos == PART and head.i == word.end - 1 and tags != {PART}
    if not (is_suffix or head.pos == X):
        return head.pos
    return PROPN if PROPN in tags else NOUN
