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
    json = "json"
    xlsx = "xlsx"
    html = "html"
    markdown = "markdown"
    srt = "srt"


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
    tsv = "tsv"
    xlsx = "xlsx"
    triples = "triples"
    triples_tsv = "triples-tsv"
    triples_xlsx = "triples-xlsx"
    triples_jsonl = "triples-jsonl"

    @property
    def has_triples(self) -> bool:
        return self.value.startswith("triples")

    @property
    def kind(self) -> str:
        """The kind of file that it makes, as `kind_of` names it."""
        return self.value.partition("-")[2] or "csv" if self.has_triples else self.value

    @property
    def suffix(self) -> str:
        if self.has_triples:
            return f".triples.{self.kind}"
        return ".txt" if self is Format.text else f".{self.value}"


# These are written a batch at a time, and the others from all the batches at once.
BY_BATCH = frozenset(Format) - {Format.html, Format.svg, Format.spacy, Format.text}
SUFFIXES = {
    **{format.suffix: format.value for format in Format if not format.has_triples},
    ".conll": "conllu",
    ".htm": "html",
    ".ndjson": "jsonl",
    ".tab": "tsv",
    ".xlsm": "xlsx",
    ".xhtml": "html",
    **dict.fromkeys((".md", ".markdown"), "markdown"),
    **dict.fromkeys((".srt", ".vtt"), "srt"),
    ".tok": "tokens",
    **dict.fromkeys((".ptb", ".mrg", ".ctb", ".fid"), "brackets"),
}
RECORD_INPUTS = (Input.jsonl, Input.json, Input.csv, Input.tsv, Input.xlsx)
# Suffixes that promise what no command writes.
FOREIGN_COMPRESSION = (".zst", ".zstd", ".zip", ".7z", ".rar", ".lz4", ".br", ".lzma")
FOREIGN_SUFFIXES = (
    *(".parquet", ".feather", ".arrow", ".avro", ".pkl", ".sqlite", ".db", ".tar"),
    *(".xls", ".xlsm", ".ods", ".doc", ".docx", ".odt", ".rtf", ".pdf", ".tgz"),
    *(".xml", ".yaml", ".yml", ".png", ".jpg", ".jpeg", *FOREIGN_COMPRESSION),
)


def kind_of(path: str | Path) -> str | None:
    """Return the name of the format that the file's suffix shows."""
    return SUFFIXES.get(without_compression(path).suffix.lower())


def format_for(
    asked: Format | None, path: Path | None, choices: tuple[Format, ...]
) -> Format:
    """Return the format that was asked for, or else the one of `choices` that the
    output's suffix shows, or else CoNLL-U. The suffix also says what holds triples."""
    if path and path.suffix.lower() in FOREIGN_COMPRESSION:
        path = path.with_suffix("")
    kind = kind_of(path) if path else None
    if asked is Format.triples:
        return next((f for f in Format if f.has_triples and f.kind == kind), asked)
    return asked or next((f for f in choices if f == kind), Format.conllu)


def names_a_file(path: Path) -> bool:
    """Return whether a name has the suffix of some format, ours or not."""
    suffixes = path.suffix.lower(), without_compression(path).suffix.lower()
    return bool(kind_of(path)) or any(each in FOREIGN_SUFFIXES for each in suffixes)


def name_warning(path: Path, format: Format) -> str | None:
    """Return a warning if an output's name promises another format than it gets."""
    suffix, kind = without_compression(path).suffix.lower(), kind_of(path)
    if suffix in FOREIGN_COMPRESSION:
        return f"{path} will not be compressed; for that, use .gz, .bz2 or .xz"
    is_vague = kind in (None, "text") or (suffix, format) == (".conll", Format.conllx)
    if suffix in FOREIGN_SUFFIXES or not (is_vague or kind == format.kind):
        return f"{path} will hold {format.kind}, despite its name; see --format"
    return None


def check_field(field: str | None, kind: Input | None) -> None:
    if field is not None and kind and kind not in RECORD_INPUTS:
        raise ValueError(f"--field is for JSON and tables, and not for {kind.value}")


def check_enhanced(enhanced: bool, format: Format) -> None:
    if enhanced and format is not Format.conllu:
        raise ValueError(f"--enhanced is for conllu: {format.value} has no DEPS column")
