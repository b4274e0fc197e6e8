import pytest

from spacy_depcomp.models.layout import Break, line_breaks

FULL_LINE = "a line of ordinary prose that fills all its room"


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("no  breaks\there", []),
        ("\nonly at the ends\n", []),
        (f"{FULL_LINE}\nand goes on.", [Break.FULL]),
        (f"A heading\r\n{FULL_LINE}\r\n  and so on", [Break.SHORT, Break.FULL]),
        ("eggs\nmilk\ntea", [Break.NARROW] * 2),
        (f"{FULL_LINE}\n \neggs\nmilk", [Break.BLANK, Break.NARROW]),
        (f"{FULL_LINE * 4}\n{FULL_LINE}", [Break.SHORT]),
        ("字" * 20 + "\n" + "字" * 5 + "\n" + "字" * 20, [Break.FULL, Break.SHORT]),
    ],
)
def test_a_break_is_judged_by_the_lines_around_it(text, kinds):
    found = list(line_breaks(text))
    assert [kind for *_, kind in found] == kinds
    assert all(text[start:end].isspace() for start, end, _ in found)
