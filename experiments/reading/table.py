"""From a file to a numeric table: the steps of reading, in their order."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from experiments.reading.formats import read_rows
from experiments.reading.header import header_and_body
from experiments.reading.lines import Rows
from experiments.reading.notation import (
    Cell,
    DecimalMark,
    column_values,
    count_numbers,
    is_missing,
    marks_shown,
)
from experiments.reading.selection import named_columns, usable_columns, usable_rows
from hte.arrays import Array, constant_columns
from hte.study.settings import InputError


@dataclass(frozen=True)
class NumericTable:
    """The measurements in a file.

    Parameters
    ----------
    names : list of d str
    values : array of shape (n, d)
        All finite, and no column constant.
    notes : list of str
        Sentences on what was left out, and on anything that had to be assumed.
    """

    names: list[str]
    values: Array
    notes: list[str]


def read_table(
    path: Path,
    columns: Sequence[str] = (),
    delimiter: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> NumericTable:
    """Read a table of numbers. What is not given is told from the file.

    Parameters
    ----------
    path : Path
        Delimited text, an .xlsx workbook or a .npy array.
    columns : sequence of str
        Names, or positions from 1. By default, all that hold measurements.
    delimiter : str, optional
        A character, "tab" or "space".
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        A code page such as "cp1251".

    Returns
    -------
    NumericTable

    Raises
    ------
    InputError
        With one line that names the file and what is wrong with it.
    """
    notes: list[str] = []
    try:
        rows = read_rows(path, delimiter, decimal, encoding, notes)
        names, body = header_and_body(rows, notes)
        values = _numbers(body, len(names), decimal, notes)
        if columns:
            chosen = named_columns(names, columns)
        else:
            chosen = usable_columns(names, body, values, notes)
        kept = usable_rows(body, values[:, chosen], len(names), notes)
        names = [names[j] for j in chosen]
        values = np.ascontiguousarray(values[kept][:, chosen])
        if len(values) == 0:
            raise InputError(f"no row has a number in all of {', '.join(names)}")
        return _without_constant_columns(names, values, notes, asked_for=bool(columns))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _numbers(body: Rows, width: int, decimal: DecimalMark | None, notes: list[str]) -> Array:
    """All cells as numbers. A column's own cells settle its decimal mark, or else the file's."""
    columns = [_column(body, j) for j in range(width)]
    marks_by_column = [marks_shown(cells) for cells in columns]
    marks_in_file = {mark for marks in marks_by_column for mark in marks}
    lines = list(body)
    values = []
    for cells, own_marks in zip(columns, marks_by_column, strict=True):
        if decimal:
            marks = {decimal}
        elif own_marks:
            marks = own_marks
        else:
            marks = marks_in_file
        values.append(column_values(cells, lines, marks, notes))
    return np.array(values).T


def _column(body: Rows, j: int) -> list[Cell]:
    """The cells of column j; all empty if most are words, so that a stray number is no data."""
    cells = [row[j] if j < len(row) else "" for row in body.values()]
    present = len([cell for cell in cells if not is_missing(cell)])
    numbers = count_numbers(cells)
    words = present - numbers
    if words > numbers:
        return ["" for _ in cells]
    return cells


def _without_constant_columns(
    names: list[str], values: Array, notes: list[str], *, asked_for: bool
) -> NumericTable:
    """Leave constant columns out. It is an error if they were asked for, or are all there is."""
    constant = constant_columns(values.min(axis=0), values.max(axis=0))
    for j in np.flatnonzero(constant):
        if asked_for or constant.all():
            raise InputError(f"column {names[j]!r} is constant, so it has no density")
        notes.append(f"Left out column {names[j]!r}: it is constant.")
    varying_names = [names[j] for j in np.flatnonzero(~constant)]
    return NumericTable(varying_names, values[:, ~constant], notes)
