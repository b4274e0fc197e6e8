import io
import json
from datetime import date
from zipfile import ZipFile

import pytest
from openpyxl import Workbook, load_workbook

from spacy_depcomp.formats import xlsx
from spacy_depcomp.formats.names import Format
from spacy_depcomp.formats.sentence import Sentence
from spacy_depcomp.formats.stream.inputs import read_passages
from spacy_depcomp.formats.stream.outputs import render
from spacy_depcomp.formats.stream.passages import Passage
from spacy_depcomp.io.errors import FormatError


def save(path, **sheets):
    workbook = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def records(path, field=None):
    passages = read_passages(path, None, field, None, None, pytest.fail)
    return [passage.record for passage in passages]


def test_every_sheet_with_the_column_is_read(tmp_path, caplog):
    may = [
        ["Reviews"],
        [],
        ["ID", "Text", "on"],
        [7.0, "A_x000D_\nb", date(2024, 5, 1)],
    ]
    may += [[], [8, 12.5, True, None, "a note"]]
    path = save(tmp_path / "a.xlsx", notes=[["Hi"]], may=may, june=[["text"], ["=)"]])
    assert [(r.number, json.loads(r.fields)) for r in records(path)] == [
        (1, {"ID": "7", "Text": "A\r\nb", "on": "2024-05-01"}),
        (2, {"ID": "8", "Text": "12.5", "on": "TRUE", "column_5": "a note"}),
        (3, {"text": "=)"}),
    ]
    assert "left out the sheet 'notes'" in caplog.text
    with pytest.raises(FormatError, match="no column 'body'; the columns are 'ID'"):
        records(path, "body")


def test_a_formula_gives_its_saved_result(tmp_path):
    path = save(tmp_path / "a.xlsx", a=[["text"], ["Hi."], ["=UPPER(A2)"]])
    with ZipFile(path) as old, ZipFile(tmp_path / "b.xlsx", "w") as new:
        for name in old.namelist():
            data = old.read(name).replace(b'r="A3"', b'r="A3" t="str"')
            new.writestr(name, data.replace(b"</f>", b"</f><v>HI.</v>"))
    assert [record.text for record in records(tmp_path / "b.xlsx")] == ["Hi.", "HI."]


def test_what_is_no_workbook(tmp_path):
    path = save(tmp_path / "a.xlsx", a=[["text"], ["Hi."]])
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(FormatError, match="a damaged one"):
        records(path)
    path.write_text("id,text\n1,Hi.\n")
    assert [record.text for record in records(path)] == ["Hi."]


def test_words_stay_text_and_overflow_to_another_sheet(monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_ROWS", 5)
    forms = ["=SUM(A1)", "007", "#N/A", "'=", "-", 'a,"b', "a\x07", "TRUE"]
    passage = Passage([Sentence.from_words(forms)], document="1")
    data = b"".join(render([[passage]], Format.xlsx))
    sheets = load_workbook(io.BytesIO(data)).worksheets
    rows = [row for sheet in sheets for row in sheet.iter_rows(min_row=2)]
    assert [sheet["D1"].value for sheet in sheets] == ["form", "form"]
    assert [row[3].value.replace("_x0007_", "\x07") for row in rows] == forms
    assert {row[3].data_type for row in rows} == {"s"}
    assert [rows[1][i].value for i in (0, 2, 10)] == ["1", 2, True]
