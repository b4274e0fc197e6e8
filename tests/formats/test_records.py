"""Reading JSONL, CSV and TSV."""

import csv
import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_depcomp.formats.stream.inputs import passages_of, read_passages
from spacy_depcomp.formats.text import original_offsets
from spacy_depcomp.io.characters import composed
from spacy_depcomp.io.errors import FormatError
from spacy_depcomp.io.reading import MAX_LINE_LENGTH


def read(text, name="a.csv", field=None):
    faults = []
    blocks = [text[i : i + 50_000] for i in range(0, len(text), 50_000)]
    passages = list(passages_of(blocks, name, None, field, faults.append))
    return [p.record for p in passages], [(f.line, f.cause) for f in faults]


def texts(*arguments):
    records, faults = read(*arguments)
    assert not faults
    return [record.text for record in records]


@pytest.mark.parametrize(
    "table",
    [
        'id,text\n7,"Yes, sir."\n8,No; never.\n',
        'ID;Text\n7;Yes, sir.\n8;"No; never."',
        "id\ttext\n7\tYes, sir.\n8\tNo; never.\n",
        "id|text\n7|Yes, sir.\n8|No; never.\n",
        'sep=;\nid;text\n7;Yes, sir.\n8;"No; never."\n',
        'Reviews, May,\n,\n\nid, TEXT \n,\n7,"Yes, sir."\n\n8,No; never.\n,\n',
        'Text,\nid,text\n7,"Yes, sir."\n8,No; never.\n',
        'Text\nid,text\n7,"Yes, sir."\n8,No; never.\n',
        '"id", "text"\n"7", "Yes, sir."  \n8,No; never.,,\n',
        ',id,text,\n,7,"Yes, sir.",\n,8,No; never.\n',
    ],
)
def test_a_table_however_it_is_saved(table):
    records, faults = read(table)
    found = [(r.number, r.id, r.text, len(json.loads(r.fields))) for r in records]
    assert found == [(1, "7", "Yes, sir.", 2), (2, "8", "No; never.", 2)]
    assert not faults


cells = st.text('a猫 ,;\t"\n', max_size=6)


@given(st.lists(st.tuples(cells, cells)), st.sampled_from(",;"), st.booleans())
def test_whatever_the_csv_module_writes(rows, delimiter, quotes_all):
    file = io.StringIO()
    quoting = csv.QUOTE_ALL if quotes_all else csv.QUOTE_MINIMAL
    writer = csv.writer(file, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    rows = [[str(i), *row] for i, row in enumerate(rows)]
    writer.writerows([["id", "text", "note"], *rows])
    records, faults = read(file.getvalue())
    assert [list(json.loads(record.fields).values()) for record in records] == rows
    assert not faults


def test_one_column_needs_no_quotes():
    table = 'text\nYes, sir; no.\n"Two\nlines"\n"Go," I said.\n'
    assert texts(table) == ["Yes, sir; no.", "Two\nlines", '"Go," I said.']


def test_tsv_may_have_quotes_as_plain_characters():
    lines = ['"Go," I said.', '"Open', "plain", 'shut"']
    table = "id\ttext\n" + "".join(f"1\t{line}\n" for line in lines)
    assert texts(f'{table}2\t"a\nb ""c"""\n', "a.tsv") == [*lines, 'a\nb "c"']


def test_every_column_keeps_a_key_of_its_own():
    (record,), _ = read("a,a,,sentences,text\n1,2,3,4,\n")
    expected = {"a": "1", "a_2": "2", "column_3": "3", "sentences_2": "4", "text": ""}
    assert json.loads(record.fields) == expected


def test_a_bad_row_takes_no_other_with_it():
    table = 'id,text\n1,"open\n2,b\n3,"c"\n4,d,e\n5\n6,f\n7,"open\n8,g\n'
    records, faults = read(table)
    assert [(r.number, r.id) for r in records] == [(n, str(n)) for n in (2, 3, 6, 8)]
    assert [line for line, _ in faults] == [2, 5, 6, 8]
    assert faults[1][1].startswith("expected 2 cells, found 3")


def test_a_bad_line_of_json_takes_no_other_with_it():
    lines = ["{", '{"text": 1}', '{"text": "a"}', "", "[1]", "{}", "[" * 100_000]
    lines += ['{"Text": null, "id": 0}', r'{"text": "\ud83d\u0000b"}']
    records, faults = read("\n".join(['{"id": 1}', *lines]), "a.jsonl")
    assert [(r.id, r.text) for r in records] == [
        (None, "a"),
        ("0", ""),
        (None, "\ufffd b"),
    ]
    assert [line for line, _ in faults] == [1, 2, 3, 6, 7, 8]
    assert faults[2][1] == "'text' is a number, not text"


@pytest.mark.parametrize(
    ("name", "start", "row"),
    [("a.csv", "id,text\n", "1,{}\n"), ("a.jsonl", "\n", '{{"text": "{}"}}\n')],
)
def test_a_long_record_is_skipped_and_an_endless_one_refused(name, start, row):
    long = "x" * MAX_LINE_LENGTH
    (record,), [(line, cause)] = read(start + row.format(long) + row.format("a"), name)
    assert (record.text, line) == ("a", 2) and "1,000,000" in cause
    with pytest.raises(FormatError, match=":2: the line is longer"):
        read(start + row.format(long * 11), name)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "May\nid;body\n1;a, b\n2;c\n", "the columns are 'id', 'body'; name"),
        ("a.csv", "body\na\nb, c\n", "the columns are 'body'; name"),
        ("a.csv", "text,text\na,b\n", "a.csv:1: several columns"),
        ("a.jsonl", '{"id": 1}\n{"body": "a"}', "the keys are 'id', 'body'; name"),
        ("a.jsonl", '[{"text": "a"}]', "an object on each line"),
        ("a.jsonl", "Plain words.\n" * 200, "not JSONL"),
    ],
)
def test_a_file_with_no_text_is_one_error(name, text, message):
    with pytest.raises(FormatError, match=message):
        read(text, name)


@pytest.mark.parametrize("encoding", ["utf-8", "gb18030"])
@pytest.mark.parametrize("byte", [b"\xeb", b"\0", b"\xff"])
@pytest.mark.parametrize(
    ("name", "header", "row"),
    [("a.csv", "text", "{}"), ("a.jsonl", "", '{{"text": "{}"}}')],
)
def test_a_damaged_byte_spoils_one_record(tmp_path, name, header, row, byte, encoding):
    lines = [header, *map(row.format, ["小猫", "X", "小狗"])]
    path, faults = tmp_path / name, []
    path.write_bytes("\n".join(lines).encode(encoding).replace(b"X", byte))
    passages = read_passages(path, None, None, encoding, None, faults.append)
    assert [passage.record.text for passage in passages] == ["小猫", "小狗"]
    assert [(f.line, "damaged" in f.cause) for f in faults] == [(3, True)]


def test_the_kind_is_guessed(caplog):
    assert texts('{"text": "a"}', "-") == texts('{"b": "a"}', "x.json", "b") == ["a"]
    assert texts("b\tc\na\t1\n", "x.txt", "b") == texts("b\na", "-", "b") == ["a"]
    assert texts("") == texts("text\n") == texts("\n", "a.jsonl") == []
    assert read("1\ta\t_\t_\t_\t_\t0\troot\t_\t_\n", "a.tsv") == ([None], [])
    assert read("Plain words.", "x.txt", "b") == ([None], [])
    assert "x.txt: read as running text" in caplog.text


@given(st.text("ae \u0301\u0323\u212b\u1100\u1161\u11a8\u0958\uf900", max_size=12))
def test_offsets_lead_back_to_the_original(original):
    text, offsets = composed(original), original_offsets(original)
    assert len(offsets) == len(text) + 1
    start = 0
    for word in text.split(" "):
        assert composed(original[offsets[start] : offsets[start + len(word)]]) == word
        start += len(word) + 1
