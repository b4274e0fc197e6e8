"""A batch as CoNLL-U."""

import re

from ..io.characters import composed
from .conll import to_conllu
from .sentence import MISSING, NO_SPACE, Sentence
from .stream.numbering import ID_MARK, Draft
from .stream.passages import Batch, Passage
from .table.columns import Column, either, join, numbers, sparse
from .table.doc_table import table_of_docs

ID_LINE = b"# sent_id = " + ID_MARK + b"\n"


def as_conllu(passages: Batch) -> Draft:
    if sentences := [s for passage in passages for s in passage.sentences]:
        ids = [sentence.comment("sent_id") or "" for sentence in sentences]
        chunks = [
            (b"" if i else _newdoc(passage)) + _of_sentence(sentence)
            for passage in passages
            for i, sentence in enumerate(passage.sentences)
        ]
        return Draft(chunks, [*ids])
    chunks = _of_docs(passages)
    return Draft(chunks, [""] * len(chunks))


def _of_sentence(sentence: Sentence) -> bytes:
    """A given sentence has comments and columns that a table has no place for."""
    sentence.complete(ID_MARK.decode(errors="surrogateescape"))
    return to_conllu(sentence).encode(errors="surrogateescape")


def _of_docs(passages: Batch) -> list[bytes]:
    table = table_of_docs([doc for passage in passages for doc in passage.docs])
    form, lemma, upos, xpos, feats, deprel = table.strings.values()
    ranges = sparse(
        len(table), [each.start for each in table.ranges], table.range_lines
    )
    is_spaced = table.spaces | table.in_range
    ending = either(is_spaced, "\t_\t_\n", f"\t_\t{NO_SPACE}\n")
    columns: list[Column | str] = [ranges]
    columns += [numbers(table.ids), "\t", form, "\t", lemma, "\t", upos, "\t"]
    columns += [xpos, "\t", feats, "\t", numbers(table.heads, MISSING), "\t", deprel]
    rows = join([*columns, ending], table.bounds)

    openings = [opening for passage in passages for opening in _openings(passage)]
    chunks, last = [], -1
    for owner, text, words in zip(
        table.owners.tolist(), table.texts, rows, strict=True
    ):
        opening, last = b"" if owner == last else openings[owner], owner
        chunks.append(b"%b%b# text = %b\n%b\n" % (opening, ID_LINE, text, words))
    return chunks


def _openings(passage: Passage) -> list[bytes]:
    """The comments above each of its Docs."""
    openings = [b"# newpar\n" * piece.starts_paragraph for piece in passage.pieces]
    openings = openings or [b""] * len(passage.docs)
    if openings and passage.starts_document:
        openings[0] = _newdoc(passage) + openings[0]
    return openings


def _newdoc(passage: Passage) -> bytes:
    if not (passage.starts_document and passage.document):
        return b""
    name = re.sub(r"\s", "_", composed(passage.document))
    return f"# newdoc id = {name}\n".encode()
