import bz2
import gzip
import io
import lzma
from types import SimpleNamespace

import pytest

from spacy_depcomp.io.errors import FormatError
from spacy_depcomp.io.reading import MAX_LINE_LENGTH, read_lines
from spacy_depcomp.io.writing import replacing

TEXT = "小猫在窗台上晒太阳。\n我们今天没有去公园。\n"


@pytest.fixture(params=[(".gz", gzip), (".bz2", bz2), (".XZ", lzma)], ids=str)
def packed(request, tmp_path):
    suffix, module = request.param
    return tmp_path / f"a.txt{suffix}", module


def test_the_suffix_chooses_how_a_file_is_written(packed):
    path, module = packed
    with replacing(path) as file:
        file.write(TEXT.encode())
    assert module.decompress(path.read_bytes()).decode() == TEXT


def test_any_encoding_is_read_from_joined_archives(packed):
    path, module = packed
    path.write_bytes(module.compress(TEXT.encode("gb18030")) * 2)
    assert "".join(read_lines(path)) == TEXT * 2


def test_the_content_counts_and_not_the_name(packed):
    path, module = packed
    path.write_bytes(TEXT.encode())
    path.with_suffix("").write_bytes(module.compress(TEXT.encode()))
    assert "".join(read_lines(path)) == "".join(read_lines(path.with_suffix("")))


def test_a_broken_file_is_named(packed):
    path, module = packed
    data = module.compress(TEXT.encode())
    path.write_bytes(data[:-9])
    with pytest.raises(FormatError, match="a.txt.*: the compressed file is cut short"):
        list(read_lines(path))
    path.write_bytes(data[:14] + b"\xff" * 8 + data[22:])
    with pytest.raises(FormatError, match="a.txt.*: the compressed file is damaged"):
        list(read_lines(path))


def test_a_long_line_is_refused_before_the_rest_is_unpacked(packed):
    path, module = packed
    path.write_bytes(module.compress(b"a\n" + b"b" * 2 * MAX_LINE_LENGTH)[:-4])
    with pytest.raises(FormatError, match=":2: the line is longer"):
        list(read_lines(path))


def test_a_damaged_later_stream_is_an_error(packed):
    path, module = packed
    data = module.compress(TEXT.encode())
    for place in (0, 1, 14):
        path.write_bytes(data + data[:place] + b"\x55\xaa" + data[place + 2 :] + data)
        with pytest.raises(FormatError, match="the compressed file is (damaged|cut)"):
            list(read_lines(path))


@pytest.mark.parametrize("padding", [4, 100_000])
def test_padding_between_streams_is_skipped(packed, padding):
    path, module = packed
    path.write_bytes((module.compress(TEXT.encode() * 3000) + bytes(padding)) * 3)
    assert "".join(read_lines(path)) == TEXT * 9000


def test_a_pipe_may_give_a_byte_at_a_time(packed, monkeypatch):
    data = io.BytesIO(packed[1].compress(TEXT.encode()))
    pipe = SimpleNamespace(read1=lambda size: data.read(1))
    monkeypatch.setattr("sys.stdin", SimpleNamespace(buffer=pipe))
    assert "".join(read_lines("-")) == TEXT
