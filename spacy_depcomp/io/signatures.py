"""Naming the kinds of file that are not text, with what to do about each."""

import re
from pathlib import Path

from .compression import without_compression

ZIP = b"PK\x03\x04"
AS_TEXT = "save it as plain text"
AS_TABLE = "save it as .xlsx or .csv"
UNPACK = "unpack it, and give the files or their folder"
SIGNATURES = {
    rb"%PDF-\d": "a PDF; extract its text first, with pdftotext for example",
    rb"\{\\rtf": f"an RTF document; {AS_TEXT}",
    rb"PAR1[\0-\x08\x15]": "a Parquet table; export it as JSONL or CSV, with pandas",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as text or .xlsx",
    rb"\x28\xb5\x2f\xfd": "a Zstandard file; unpack it with zstd -d",
    rb"7z\xbc\xaf|Rar!\x1a": f"a 7z or RAR archive; {UNPACK}",
    rb"(?s).{257}ustar[\0 ][0 ][0\0]": f"a tar archive; {UNPACK}",
    rb"SQLite format 3\0": "an SQLite database; export a table as CSV",
    rb"\x89PNG\r|\xff\xd8\xff": "a picture; extract its text first, by OCR",
    rb"PK(\x03\x04|\x05\x06)": f"a zip archive; {UNPACK}",
}
# These are zip archives, which only their names tell apart.
ZIPPED = {
    ".docx": f"a Word document; {AS_TEXT}",
    ".odt": f"an OpenDocument text; {AS_TEXT}",
    ".pptx": f"a PowerPoint presentation; {AS_TEXT}",
    ".epub": "an EPUB book; unpack it, and give the HTML files in it",
    ".ods": f"an OpenDocument spreadsheet; {AS_TABLE}",
    ".xlsb": f"a binary Excel workbook; {AS_TABLE}",
    ".xlsx": "an Excel workbook, which only parse and distil read, as --input xlsx",
}


def binary_kind(start: bytes, path: str | Path) -> str | None:
    """Return what a file is and what to do, if its first bytes show it is no text."""
    suffix = without_compression(path).suffix.lower()
    if start.startswith(ZIP) and suffix in ZIPPED:
        return ZIPPED[suffix]
    return next((v for k, v in SIGNATURES.items() if re.match(k, start)), None)
