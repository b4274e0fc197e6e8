"""The formats by name, and by the suffix of a file."""

from enum import Enum
from pathlib import Path

from ..io.compression import without_compression


class Input(str, Enum):
    text = "text"
    lines = "lines"
    tokens = "tokens"
    conllu = "conllu"
    jsonl = "jsonl"
    csv = "csv"
    tsv = "tsv"


class TreeInput(str, Enum):
    """Inputs that hold trees already."""

    conllu = "conllu"
    spacy = "spacy"
    brackets = "brackets"


class Style(str, Enum):
    """The words that head the phrases of a bracketed tree."""

    content = "content"
    function = "function"


class Format(str, Enum):
    conllu = "conllu"
    conllx = "conllx"
    json = "json"
    tree = "tree"
    html = "html"
    svg = "svg"
    spacy = "spacy"
    text = "text"
    lines = "lines"
    tokens = "tokens"
    jsonl = "jsonl"
    csv = "csv"
    clauses = "clauses"

    @property
    def suffix(self) -> str:
        return ".txt" if self is Format.text else f".{self.value}"


# These are written a batch at a time, and the others from all the batches at once.
BY_BATCH = frozenset(Format) - {Format.html, Format.svg, Format.spacy, Format.text}
SUFFIXES = {
    **{format.suffix: format.value for format in Format},
    ".conll": "conllu",
    ".htm": "html",
    ".ndjson": "jsonl",
    ".tsv": "tsv",
    ".tok": "tokens",
    **dict.fromkeys((".ptb", ".mrg", ".ctb", ".fid"), "brackets"),
}


def kind_of(path: str | Path) -> str | None:
    """The name of the format that the file's suffix shows."""
    return SUFFIXES.get(without_compression(path).suffix.lower())


def format_for(path: Path | None, choices: tuple[Format, ...]) -> Format:
    """The one of `choices` that an output file's suffix shows, else CoNLL-U."""
    kind = kind_of(path) if path else None
    return next((format for format in choices if format == kind), Format.conllu)


def check_field(field: str | None, kind: Input | None) -> None:
    if field is not None and kind and kind not in (Input.jsonl, Input.csv, Input.tsv):
        raise ValueError(f"--field is for jsonl, csv and tsv, and not for {kind.value}")
