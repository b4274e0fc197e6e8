"""Cells that a spreadsheet opens as the text that they hold."""

import re

CSV_COLUMNS = (
    *("doc_id", "sent_id", "id", "form", "lemma", "upos", "xpos", "feats", "head"),
    *("deprel", "space_after", "start", "end", "head_prob", "dep_prob"),
)
# Without the byte-order mark, Excel reads the file in the system's code page.
CSV_HEADER = f"\ufeff{','.join(CSV_COLUMNS)}\r\n"
# One that has apostrophes first gains another, so that ours can be told from them.
FORMULA = re.compile(r"'*[=+\-@＝＋－＠\t\r\n]")
# Where the comma is the decimal mark, Excel splits at semicolons.
NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def as_cell(text: str) -> str:
    if text.isalnum():
        return text
    if FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text
