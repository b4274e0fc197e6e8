from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_depcomp.formats import text as running_text
from spacy_depcomp.formats.text import MAX_PARAGRAPH_LENGTH, paragraphs_of


def texts(*blocks):
    return [raw.text for raw in paragraphs_of(blocks)]


def test_only_a_blank_line_divides_and_lines_stay_as_they_are():
    text = "\n A  title \n \n\nOne\n  line.\t\n\n小猫在窗 \n台上"
    assert texts(text) == ["A  title", "One\n  line.", "小猫在窗 \n台上"]


def test_accents_are_composed():
    assert texts("cafe", "\u0301") == ["café"]


@pytest.mark.parametrize(
    ("repeated", "ending"),
    [
        ("We met Prof. Li and Mr. Wu today. ", "today."),
        ("他说：“猫睡了。”", "。”"),
        ("It rained hard. We left\nearly today.\n", "today."),
        ("下雨了。我们\n走了。\n", "走了。"),
        ("We met Mr.\nWu there. ", "there."),
        ("- an item\n", "item"),
        ("猫睡了，", "，"),
        ("no stops ", ("no", "stops")),
        ("x", "x"),
    ],
)
def test_an_endless_paragraph_is_cut_at_the_best_place(repeated, ending):
    raw_texts = list(paragraphs_of([repeated * (30_000 // len(repeated))]))
    assert all(len(raw.text) <= MAX_PARAGRAPH_LENGTH for raw in raw_texts)
    assert all(raw.text.endswith(ending) for raw in raw_texts)
    assert [i for i, raw in enumerate(raw_texts) if raw.starts_paragraph] == [0]


@given(st.lists(st.text("aB. \n猫。", max_size=15)))
def test_blocks_make_no_difference_and_nothing_is_lost(blocks):
    with patch.object(running_text, "MAX_PARAGRAPH_LENGTH", 6):
        raw_texts = texts(*blocks)
        assert raw_texts == texts("".join(blocks))
    assert all(raw_texts)
    assert "".join("".join(raw_texts).split()) == "".join("".join(blocks).split())
