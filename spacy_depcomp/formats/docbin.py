"""Reading and writing spaCy's binary format, the `.spacy` file."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from spacy.attrs import SENT_START
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from ..io.errors import FormatError
from ..io.reading import open_binary
from .docs import set_attributes

# Without NORM, which should come from the language of whoever reads the file.
ATTRIBUTES = (
    *("ORTH", "LEMMA", "POS", "TAG", "MORPH", "HEAD", "DEP", "SENT_START"),
    *("ENT_IOB", "ENT_TYPE", "ENT_KB_ID", "ENT_ID"),
)


def to_docbin(docs: Iterable[Doc]) -> bytes:
    return DocBin(ATTRIBUTES, store_user_data=True, docs=docs).to_bytes()


def read_docbin(path: str | Path, vocab: Vocab) -> Iterator[Doc]:
    with open_binary(path) as file:
        data = file.read()
    try:
        docbin = DocBin(store_user_data=True).from_bytes(data)
        for doc, values in zip(docbin.get_docs(vocab), docbin.tokens, strict=True):
            # spaCy derives bounds from heads, and splits a sentence with two roots.
            if SENT_START in docbin.attrs:
                starts = values[:, docbin.attrs.index(SENT_START)]
                if np.any(starts[1:]):
                    set_attributes(doc, [SENT_START], starts)
            yield doc
    except (ValueError, LookupError, TypeError):
        raise FormatError(path, None, "not a DocBin, or a damaged one") from None
