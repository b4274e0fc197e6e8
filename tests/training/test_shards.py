import gzip
import json

import pytest

from spacy_depcomp.training.distil.shards import TextOptions, write_shards

TEXTS = [f"Paragraph {i} is about cats. " * 9 + "The end." for i in range(800)]
PLAIN = "".join(f"{text}\n\n" for text in TEXTS)
JSONL = "".join(json.dumps({"body": text, "note": text}) + "\n" for text in TEXTS)


@pytest.mark.parametrize(
    ("name", "data", "bad_lines"),
    [
        ("b.txt.gz", gzip.compress(PLAIN.encode()), []),
        ("b.jsonl", f"{{\n{JSONL}".encode(), [1]),
        ("b.csv", "\n".join(["Body", *TEXTS]).encode("utf-16"), []),
    ],
    ids=["compressed", "jsonl", "csv"],
)
def test_the_same_text_gives_the_same_shards(tmp_path, name, data, bad_lines):
    (tmp_path / "a.txt").write_bytes(PLAIN.encode())
    (tmp_path / name).write_bytes(data)
    plain = write_shards([tmp_path / "a.txt"], tmp_path / "1", TextOptions("en"))
    options, faults = TextOptions("en", field="body"), []
    other = write_shards([tmp_path / name], tmp_path / "2", options, faults.append)
    assert [path.read_bytes() for path in other] == [p.read_bytes() for p in plain]
    assert len(plain) > 3 and [fault.line for fault in faults] == bad_lines
