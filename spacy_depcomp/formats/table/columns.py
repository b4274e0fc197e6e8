"""Columns of a table of words, and joining them into text with no loop in Python."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints
from .cells import distinct, join_cells

SMALL_NUMBERS = 256


class Column(NamedTuple):
    """A column in which row i holds `values[ids[i]]`, so that work is done once for
    each value."""

    values: list[Any]
    ids: Ints  # (rows,)

    @classmethod
    def of(cls, values: Iterable[Any]) -> "Column":
        places: dict[Any, int] = {}
        ids = [places.setdefault(value, len(places)) for value in values]
        return cls(list(places), np.array(ids, np.intp))

    def map(self, function: Callable[[Any], Any]) -> "Column":
        return Column(list(map(function, self.values)), self.ids)

    def take(self, rows: Ints) -> "Column":
        return Column(self.values, self.ids[rows])

    def test(self, function: Callable[[Any], Any]) -> Bools:
        """Return whether the function is true of each row."""
        return np.fromiter(map(function, self.values), np.bool_)[self.ids]

    def replace(self, rows: Ints | Sequence[int], values: Sequence[Any]) -> "Column":
        """Return a copy with a new value for each of these rows."""
        ids = self.ids.copy()
        ids[np.asarray(rows, np.intp)] = np.arange(len(values)) + len(self.values)
        return Column([*self.values, *values], ids)

    def fill(self, rows: Bools, value: Any) -> "Column":
        return Column([*self.values, value], np.where(rows, len(self.values), self.ids))

    def tolist(self) -> list[Any]:
        return list(map(self.values.__getitem__, self.ids.tolist()))


def either(flags: Bools, if_true: str | bytes, if_false: str | bytes = "") -> Column:
    return Column([if_false, if_true], flags.astype(np.intp))


def sparse(n_rows: int, rows: Ints | Sequence[int], values: Sequence[Any]) -> Column:
    """Return a column that has these values in these rows, and is otherwise empty."""
    return Column([""], np.zeros(n_rows, np.intp)).replace(rows, values)


def numbers(values: Ints, missing: str = "") -> Column:
    """Return a column of the numbers as digits, with `missing` for -1."""
    if values.max(initial=0) < SMALL_NUMBERS:
        return Column([missing, *_small_numbers()], values + 1)
    keys, ids = distinct((values + 1).astype(np.uint64))
    return Column([str(key - 1) if key else missing for key in keys], ids)


def decimals(values: Floats, missing: str = "") -> Column:
    """Return a column of probabilities to four digits, with `missing` for NaN."""
    doubles = values.astype(np.float64)
    is_positive = doubles > 0
    doubles[~is_positive] = 1
    shifts = 3 - np.floor(np.log10(doubles))
    digits = np.rint(doubles * 10**shifts) * is_positive
    codes = np.where(np.isnan(values), 0, 1 + digits + shifts * 100_000)
    keys, ids = distinct(codes.astype(np.uint64))
    return Column([_decimal(key - 1) if key else missing for key in keys], ids)


def join(columns: Sequence[Column | str | bytes], bounds: Ints) -> list[bytes]:
    """Return the text of each run of rows. A string stands for a column that repeats
    it."""
    values: list[str | bytes] = []
    cells = np.empty((len(columns), bounds[-1]), np.intp)
    for column, ids in zip(columns, cells, strict=True):
        if isinstance(column, Column):
            np.add(column.ids, len(values), out=ids)
            values += column.values
        else:
            ids[:] = len(values)
            values.append(column)
    return join_cells(values, cells, bounds.astype(np.intp))


@cache
def _small_numbers() -> list[str]:
    return list(map(str, range(SMALL_NUMBERS)))


@cache
def _decimal(code: int) -> str:
    shift, digits = divmod(code, 100_000)
    return repr(float(f"{digits}e{-shift}"))
