"""Reading JSONL, CSV and TSV."""

import csv
import io
import json
import random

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


FRAGMENTS = [*"a猫1 ,;|\t\"\n\\'\ufeff", '""', ', "', "text", "Go on."]


@pytest.mark.parametrize("seed", range(10))
def test_whatever_the_csv_module_writes_reads_back_cell_for_cell(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "a.csv"
    for _ in range(200):
        names = rng.sample(["id", "note", "a, b", "c;d", "2024"], rng.randint(0, 3))
        names.insert(rng.randint(0, len(names)), "text")
        rows = [
            ["".join(rng.choices(FRAGMENTS, k=rng.randint(0, 5))) for _ in names]
            for _ in range(rng.randint(1, 6))
        ]
        options = {
            "dialect": rng.choice(["excel", "excel-tab", "unix"]),
            "quoting": rng.choice([csv.QUOTE_MINIMAL] * 2 + [csv.QUOTE_ALL]),
        }
        if rng.random() < 0.5:
            options["delimiter"] = rng.choice(",;\t|")
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, **options).writerows([names, *rows])
        faults = []
        passages = read_passages(path, None, None, None, None, faults.append)
        found = [list(json.loads(p.record.fields).values()) for p in passages]
        expected = [row for row in rows if "".join(row).strip()]
        assert (found, faults) == (expected, []), path.read_bytes()


@pytest.mark.parametrize(
    "options",
    [
        {"doublequote": False, "escapechar": "\\", "quoting": csv.QUOTE_ALL},
        {"quotechar": "'", "quoting": csv.QUOTE_NONNUMERIC},
    ],
)
def test_other_ways_to_quote(options):
    file, cells = io.StringIO(), ['He said "go", twice.', "It's\nlate, now."]
    writer = csv.writer(file, lineterminator="\n", **options)
    writer.writerows([("id", "text"), *enumerate(cells)])
    assert texts(file.getvalue()) == cells


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("id,type,content\n1,text,Hello there.\n2,image,\n3,text,See you.", "'type'"),
        ("type,content\ntext,hello\nimage,cat\n", "'type'"),
        ("type,content\n\nimage,cat\n\ntext,Hello there.\n\ntext,Go on now.", "'type'"),
        ("id;body\n1;Plain, text, and more\n2;Bye\n", "'body'"),
        ("id,body\n1,Plain, text, and more\n", "'body'"),
        ("key,body\na,text\nb,It is late.\nc,It is dark.\n", "'body'"),
        ('id,body\n1,"A list:\n\ntext\n' + "and so on.\n" * 200 + '"\n', "'body'"),
        ("word\napple\ntext\npear\n", "'word'"),
    ],
)
def test_a_row_of_data_is_not_the_header(table, columns):
    with pytest.raises(FormatError, match=f"no column 'text'; .*{columns}"):
        read(table)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (",text\n0,Hello\n1,Text\n2,Bye\n", ["Hello", "Text", "Bye"]),
        (",text\na,Hello\nb,Text\nc,Bye\n", ["Hello", "Text", "Bye"]),
        ("text\nPlain, text, more\nBye\n", ["Plain, text, more", "Bye"]),
        ("Reviews, May\nname,text\nAnn,Hi\n", ["Hi"]),
        ("Author,Ann\nid,text\n1,Hi\n", ["Hi"]),
        ("Author,Ann\nDate,2024-05-01\n\nname,text\nBo,It is late.\n", ["It is late."]),
        ("Reviews\ntext\nHi\n", ["Hi"]),
        ("Reviews,May\nBy Ann\n\ntext\nHi\n", ["Hi"]),
    ],
)
def test_the_header_is_told_from_a_title_and_from_data(table, expected):
    assert texts(table) == expected


def test_a_quoted_cell_of_tsv_may_hold_what_looks_like_a_row(caplog):
    assert texts('id\ttext\n1\t"Steps:\n\tOpen it."\n', "a.tsv") == [
        "Steps:\n\tOpen it."
    ]
    assert not caplog.text
    assert texts('id\ttext\n1\t"Open\n2\tshut"\n', "a.tsv") == ["Open\n2\tshut"]
    assert "a.tsv:2: the next lines are read as part of a quoted cell" in caplog.text


@pytest.mark.parametrize("delimiter", ",\t")
@pytest.mark.parametrize(
    "cell",
    [
        '"He said "hi"\nand, left\nfor good"',
        '"One\n"Two" he said, and\nthree"',
        '"One,\ntwo "x" y\nthree, four"',
        '"' + "a line, and more\n" * 70_000 + '"',
        '"never closed\nand more',
    ],
    ids=range(5),
)
def test_a_bad_cell_of_several_lines_is_one_record(cell, delimiter):
    if delimiter == "\t" and "never" in cell:
        cell = f"a\tb\t{cell}"
    rows = ["id,text", "a,First", "b,@", 'c,"Third"', "d,Last", ""]
    table = "\n".join(rows).replace(",", delimiter).replace("@", cell)
    records, faults = read(table)
    assert [(r.number, r.id) for r in records] == [(1, "a"), (3, "c"), (4, "d")]
    assert [line for line, _ in faults] == [3]


@pytest.mark.parametrize("row", ['x","y\n', '1,"open\n', '1,"a"","\n', '1\t"","y\n'])
def test_rows_with_open_quotes_are_read_a_bounded_number_of_times(monkeypatch, row):
    reader, counts = csv.reader, []

    def counting(lines, **options):
        return reader((counts.append(1) or line for line in lines), **options)

    monkeypatch.setattr(csv, "reader", counting)
    read(("id\ttext\n" if "\t" in row else "id,text\n") + row * 2000)
    assert 0 < len(counts) < 100 * 2000


def test_a_name_may_be_repeated_many_times():
    (record,), _ = read("a," * 50_000 + "a_2,text\n" + "1," * 50_001 + "Hi\n")
    assert list(json.loads(record.fields))[-3:] == ["a_50000", "a_2_2", "text"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "id,text\n ,a\n1,b\n"),
        ("a.jsonl", '{"id": null, "text": "a"}\n{"id": 1, "text": "b"}'),
        ("a.jsonl", '{"text": "a"}\n{"id": 1, "text": "b"}'),
    ],
)
def test_a_record_without_an_id_takes_no_others(name, text):
    passages = passages_of([text], name, None, None, print)
    assert [passage.document for passage in passages] == ["row-1", "1"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "text\n\ufeffa \ufeffb\n"),
        ("a.jsonl", '\ufeff{"text": "\ufeffa \ufeffb"}'),
    ],
)
def test_a_byte_order_mark_inside_a_record_keeps_its_place(tmp_path, name, text):
    (tmp_path / name).write_text(text, "utf-8-sig")
    (passage,) = read_passages(tmp_path / name, None, None, None, None, print)
    assert json.loads(passage.record.fields) == {"text": "\ufeffa \ufeffb"}
    assert [(raw.start, raw.text) for raw in passage.raw_texts] == [(1, "a  b")]


def test_numbers_stay_as_written_beside_a_renamed_key():
    line = '{"id": 1.10, "n": [1e400, {"sentences": 1}], "@": "sentences", "text": ""}'
    (record,), _ = read(line.replace("@", r"sent\u0065nces"), "a.jsonl")
    assert (record.fields, record.id) == (line.replace("@", "sentences_2"), "1.10")


@pytest.mark.parametrize("name", ["a.json", "a.jsonl", "-"])
@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("size", [1, 7, 10_000])
def test_a_json_array_holds_records(name, indent, size):
    given = [{"id": 7, "text": 'A "]" b.', "n": [1, {}]}, {"text": 5}, {"text": "C."}]
    text, faults = json.dumps(given, indent=indent), []
    blocks = [text[i : i + size] for i in range(0, len(text), size)]
    records = [p.record for p in passages_of(blocks, name, None, None, faults.append)]
    assert [json.loads(record.fields) for record in records] == given[::2]
    assert [(r.number, r.fields.count("\n")) for r in records] == [(1, 0), (3, 0)]
    assert [fault.line for fault in faults] == [10 if indent else 1]


@pytest.mark.parametrize(
    "text",
    [
        '{"count": 2, "data": [{"text": "a"}, {"text": "b"}], "tags": [{"x": 1}]}',
        '["a", "b"]',
        '```json\n[{"text": "a"}, // a remark\n{"text": "b"},]\n```',
        '{"text": "a"}\n\n# a remark\n{"text": "b"}\n',
        '{\n"text": "a"\n}\n{\n"text": "b"\n}',
        '{"text": "a"}\n{"text": "b"}\n',
    ],
)
def test_other_layouts_of_json(text):
    assert texts(text, "a.json") == ["a", "b"]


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
        ("a.json", '[{"text": "a"},\n{"text": "b"}', "a.json: .* ends too soon"),
        ("a.json", '[{"text": "a"},\n\n{text: "b"}]', "a.json:3: not valid JSON"),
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
