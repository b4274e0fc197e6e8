"""Finds the base noun phrases of a Universal Dependencies tree."""

from collections.abc import Iterator

from spacy.tokens import Doc, Span, Token

from .clearnlp import is_clearnlp

# Labels that tell Universal Dependencies from other schemes.
UD_SIGNS = {"obj", "obl"}
NOMINAL_TAGS = {"NOUN", "PROPN", "PRON"}
# Tags that leave the question to the label. PART is also for Chinese suffixes, which
# head their nouns: 建筑 + 物.
OPEN_TAGS = {"", "X", "PART"}
NOMINAL_LABELS = {"nsubj", "obj", "iobj", "obl", "nmod", "appos", "vocative"}
NOUN_MODIFIERS = {"det", "amod", "nummod", "clf", "compound", "nmod"}
CONTINUATIONS = {"flat", "fixed", "goeswith", "compound", "nummod"}
LINKS = {"case", "cc", "mark"}


def noun_chunks(doclike: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """Return the start, end and label of each chunk, in order and with no overlap.

    A chunk is a noun or pronoun with the modifiers before it and the rest of its
    name. Prepositions, conjunctions and relative clauses stay outside. An English Doc
    in the ClearNLP scheme may share the vocabulary, and is left to spaCy's chunker.
    """
    if not doclike.doc.has_annotation("DEP"):
        raise ValueError("Noun chunks need a parse: run the `depcomp` component first.")
    if doclike.vocab.lang == "en" and is_clearnlp(doclike.doc):
        from spacy.lang.en.syntax_iterators import noun_chunks as spacy_chunks

        return spacy_chunks(doclike)
    label = doclike.vocab.strings.add("NP")
    span = doclike[:]
    chunks, limit = [], span.end
    # From the right, so that a noun takes its modifiers before they are considered.
    for noun in reversed(list(span)):
        if noun.i < limit and _heads_chunk(noun):
            start = _start(noun, span.start)
            chunks.append((start, _end(noun, start, limit), label))
            limit = start
    return reversed(chunks)


def _relation(token: Token) -> str:
    return token.dep_.partition(":")[0]


def _is_filler(token: Token) -> bool:
    return token.is_space or _relation(token) == "punct"


def _continues_head(token: Token) -> bool:
    """Tell whether the token is a later part of its head's name or number."""
    return token.head.i < token.i and _relation(token) in CONTINUATIONS


def _heads_chunk(token: Token) -> bool:
    """Tell whether the token is a noun or pronoun, by its tag or else by its arcs."""
    if _is_filler(token) or _continues_head(token):
        return False
    if token.pos_ not in OPEN_TAGS:
        return token.pos_ in NOMINAL_TAGS
    role = token.head if _relation(token) == "conj" else token
    return _relation(role) in NOMINAL_LABELS or any(
        _relation(child) in NOUN_MODIFIERS for child in token.lefts
    )


def _start(noun: Token, limit: int) -> int:
    """Return where the noun's chunk starts, which is at `limit` or later."""
    doc, start = noun.doc, noun.i
    for child in reversed([child for child in noun.lefts if not _is_filler(child)]):
        first = child.left_edge
        while _is_filler(first) and not first.is_left_punct:
            first = first.nbor()
        if (
            _relation(child) not in NOUN_MODIFIERS
            or _relation(first) in LINKS
            or not limit <= first.i < start
            or not _hangs_within(doc[first.i : start], first.i, noun.i)
        ):
            break
        start = first.i
    return start


def _end(noun: Token, start: int, limit: int) -> int:
    """Return where the noun's chunk ends, which is at `limit` or earlier."""
    doc, end = noun.doc, noun.i + 1
    for token in doc[end:limit]:
        if token.is_space:
            continue
        # The hyphen of a name hangs on the part that follows it.
        word = token.head if _is_filler(token) else token
        if _continues_head(word) and noun.i <= word.head.i < end:
            end = end if _is_filler(token) else token.i + 1
        else:
            # A quote or bracket that opens inside the chunk closes inside it too.
            closes = token.is_right_punct and token.head == noun
            if closes and any(t.is_left_punct and t.i > start for t in noun.lefts):
                end = token.i + 1
            break
    return end


def _hangs_within(tokens: Span, first: int, last: int) -> bool:
    """Tell whether the heads of all these tokens lie between `first` and `last`."""
    words = (token for token in tokens if not token.is_space)
    return all(first <= word.head.i <= last and word.head != word for word in words)
