from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_depcomp.formats import text as running_text
from spacy_depcomp.formats.text import MAX_PIECE_LENGTH, pieces_of


def texts(*blocks):
    return [piece.text for piece in pieces_of(blocks)]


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
    pieces = list(pieces_of([repeated * (30_000 // len(repeated))]))
    assert all(len(piece.text) <= MAX_PIECE_LENGTH for piece in pieces)
    assert all(piece.text.endswith(ending) for piece in pieces)
    assert [i for i, piece in enumerate(pieces) if piece.starts_paragraph] == [0]


@given(st.lists(st.text("aB. \n猫。", max_size=15)))
def test_blocks_make_no_difference_and_nothing_is_lost(blocks):
    with patch.object(running_text, "MAX_PIECE_LENGTH", 6):
        pieces = texts(*blocks)
        assert pieces == texts("".join(blocks))
    assert all(pieces)
    assert "".join("".join(pieces).split()) == "".join("".join(blocks).split())
