import pytest

from spacy_depcomp.io import reading
from spacy_depcomp.io.errors import FormatError
from spacy_depcomp.io.reading import read_lines

SIMPLIFIED = ["你好", "我爱你。", "小猫在窗台上晒太阳。", "他用Python写了3个程序。"]
TRADITIONAL = ["你好", "我愛你。", "小貓在窗臺上曬太陽。", "他用Python寫了3個程式。"]
WESTERN = ["don’t", "café", "a naïve résumé", "“It’s £5” – she said…", "Müller’s 5°C"]


@pytest.fixture
def read(tmp_path):
    def read(data, encoding=None, lang=None):
        (tmp_path / "f").write_bytes(data)
        return "".join(read_lines(tmp_path / "f", encoding, lang))

    return read


@pytest.mark.parametrize("lang", [None, "zh", "en"])
@pytest.mark.parametrize(
    ("texts", "encoding"),
    [
        (SIMPLIFIED, "gbk"),
        (SIMPLIFIED + TRADITIONAL + ["这个字是𠀀。"], "gb18030"),
        (TRADITIONAL, "big5"),
        (WESTERN, "cp1252"),
        (SIMPLIFIED + WESTERN + ["да", "α", "😀", ""], "utf-8"),
        (SIMPLIFIED[1:] + WESTERN, "utf-16-le"),
        (SIMPLIFIED[1:] + WESTERN, "utf-16-be"),
    ],
)
def test_short_texts_are_detected(read, texts, encoding, lang):
    assert [read(text.encode(encoding), lang=lang) for text in texts] == texts


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "gb18030"]
)
def test_marks_and_line_ends_across_blocks(read, monkeypatch, encoding, line_end):
    monkeypatch.setattr(reading, "BLOCK_BYTES", 5)
    text = "猫\n\ncat 😀\n" * 3
    assert read(("\ufeff" + text.replace("\n", line_end)).encode(encoding)) == text


def test_gbk_that_is_also_valid_utf8(read):
    assert read("学习".encode("gbk"), lang="zh") == "学习"


def test_the_first_accent_may_come_late(read):
    text = "plain\n" * 30_000 + "café\n"
    assert read(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Кошка спит на окне весь день.", "cp1251"),
        ("猫は窓のそばで寝ています。", "shift_jis"),
        ("고양이가 창가에서 하루 종일 잠을 잡니다.", "euc_kr"),
        ("博杰", "big5"),
    ],
)
def test_doubt_names_the_option_that_settles_it(read, text, encoding):
    with pytest.raises(FormatError, match="--encoding"):
        read(text.encode(encoding), lang="zh")
    assert read(text.encode(encoding), encoding) == text


@pytest.mark.parametrize(
    ("text", "encoding"), [("kočka", "cp1250"), ("안녕하세요", "euc_kr")]
)
def test_a_shaky_guess_gets_a_warning(read, caplog, text, encoding):
    read("café".encode("cp1252"))
    read("你好".encode("gbk"))
    assert not caplog.text
    read(text.encode(encoding), lang="zh")
    assert "--encoding" in caplog.text


@pytest.mark.parametrize("lines", [3, 30_000])
def test_a_damaged_byte_has_its_line(read, lines):
    with pytest.raises(FormatError, match=f"f:{lines + 1}: the byte 0xff"):
        read("小猫睡了\n".encode() * lines + b"\xff\n")


@pytest.mark.parametrize("data", [bytes(range(256)), bytes(100), b"text\0\0text"])
def test_binary_files_are_refused(read, data):
    with pytest.raises(FormatError, match="not text"):
        read(data)


@pytest.mark.parametrize("name", ["klingon", "base64"])
def test_an_unknown_encoding_is_refused(read, name):
    with pytest.raises(ValueError, match="not a known encoding"):
        read(b"a", name)


def test_an_endless_line_is_refused(read):
    with pytest.raises(FormatError, match="f:2: the line is longer"):
        read(b"a\n" + b"b" * (reading.MAX_LINE_LENGTH + 1))


@pytest.mark.parametrize("encoding", [None, "gbk", "gb18030"])
@pytest.mark.parametrize("ending", ["€", "€5", "€5\n", "€€", "€元。"])
def test_the_euro_sign_of_windows_gbk(read, encoding, ending):
    text = f"这本书的价格是€20，那本书的价格是{ending}"
    data = b"\x80".join(part.encode("gbk") for part in text.split("€"))
    assert read(data, encoding) == text


@pytest.mark.parametrize(
    ("name", "start", "kind"),
    [
        ("a.docx", b"PK\x03\x04", "a Word document; save"),
        ("a.zip", b"PK\x03\x04", "a zip archive; unpack"),
        ("a.txt", b"%PDF-1.7\n", "a PDF; extract"),
        ("a.rtf", rb"{\rtf1\ansi Hello.}", "an RTF document; save"),
        ("a.parquet", b"PAR1\x15\x04", "a Parquet table; export"),
    ],
)
def test_a_file_of_another_kind_is_named(tmp_path, name, start, kind):
    (tmp_path / name).write_bytes(start)
    with pytest.raises(FormatError, match=f"{name}: this is {kind}"):
        list(read_lines(tmp_path / name))
