"""Where a table starts, and what its columns are called."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from experiments.reading.lines import Rows, filled_length, line_list
from experiments.reading.notation import Cell, count_numbers, has_number, is_missing, readings
from hte.study.settings import InputError

_PREAMBLE = 3  # rows with numbers that may stand above a header, as in "Year; 2024"
_COMMON_LENGTH = 0.25  # a length this frequent, beside the commonest, is no stray long row
_NUMERIC_COLUMN = 0.5  # a column with this many numbers, beside the fullest, holds data
_NAMED_SHARE = 0.5  # a header may leave some columns without a name, but not most
_INSPECTED_ROWS = 20  # enough to see whether the data are whole numbers
_FRACTIONAL_SHARE = 0.8  # with fractions in more of the rows, a whole first row stands out
#: A value that went wrong, as opposed to a name.
_DAMAGED = re.compile(
    r"""
    ^[+-]?(inf|infinity|∞)$
    | ^\#\S+[!?]$                       # a spreadsheet's error, such as DIV/0!
    | (^|[\s<>~])-?\d+[.,]\d+\W*$       # a remark with a decimal number, such as "about 0.5"
    """,
    re.IGNORECASE | re.VERBOSE,
)
#: A unit in brackets, or a piece of a ruled line.
_UNIT_OR_RULE = re.compile(r"[(\[].*[)\]]|[-=:+ ]*")


class _HeaderMerit(NamedTuple):
    """How well a row would do as the header. Earlier fields count first; more is better."""

    names: int
    closeness: int  # minus the difference between its length and the table's width
    line: int


def header_and_body(rows: Rows, notes: list[str]) -> tuple[list[str], Rows]:
    """Find the table among the rows of a file.

    Parameters
    ----------
    rows : Rows
        None of them blank.
    notes : list of str
        Gains a sentence for what stands above the table, and for a header of numbers.

    Returns
    -------
    names : list of str
        One for each column; "column 1" and so on where the file gives none.
    body : Rows
        The rows from the start of the data on.

    Raises
    ------
    InputError
        If there is no table of numbers.
    """
    with_numbers = [row for row in rows.values() if has_number(row)]
    if not with_numbers:
        raise InputError("found no numbers")
    width = _table_width(with_numbers)
    numeric_columns = _numeric_columns(with_numbers)
    data_lines = [line for line, row in rows.items() if _is_data(row, numeric_columns)]
    if not data_lines:
        raise InputError("the rows have no columns of numbers in common")

    used_columns = {j for row in with_numbers for j, cell in enumerate(row[:width]) if cell != ""}
    header_line = _header_line(rows, data_lines, width, len(used_columns))
    if header_line is None and _counts_up(rows, data_lines):
        header_line = data_lines[0]
        notes.append(f"Took line {header_line} for the header, though it holds numbers.")
    if header_line is None:
        header = []
        start = data_lines[0]
    else:
        header = rows[header_line]
        start = header_line + 1
    skipped = [line for line in rows if line < start and line != header_line]
    if skipped:
        notes.append(f"Left out {line_list(skipped)}: above the table.")
    body = {line: row for line, row in rows.items() if line >= start}
    return _names(header, width), body


def _table_width(rows: list[list[Cell]]) -> int:
    """The greatest of the common lengths: a row may lack its last values."""
    lengths = Counter(map(filled_length, rows))
    common = _COMMON_LENGTH * max(lengths.values())
    return max(length for length, count in lengths.items() if count >= common)


def _numeric_columns(rows: list[list[Cell]]) -> list[int]:
    numbers = Counter(j for row in rows for j, cell in enumerate(row) if readings(cell))
    enough = _NUMERIC_COLUMN * max(numbers.values())
    return [j for j, count in numbers.items() if count >= enough]


def _is_data(row: list[Cell], numeric_columns: list[int]) -> bool:
    """Whether the numeric columns hold more numbers than words."""
    cells = [row[j] for j in numeric_columns if j < len(row) and not is_missing(row[j])]
    numbers = count_numbers(cells)
    words = len(cells) - numbers
    return numbers > words


def _header_line(rows: Rows, data_lines: list[int], width: int, used_columns: int) -> int | None:
    """Of the rows of words near the top, the one that names the most columns; then the last."""
    # In a single column, a word below a number is a bad value and not a late header.
    preamble = 0 if used_columns == 1 else min(_PREAMBLE, len(data_lines) - 1)
    candidates = []
    for line, row in rows.items():
        if line >= data_lines[preamble]:
            break
        is_units = all(_UNIT_OR_RULE.fullmatch(str(cell)) for cell in row)
        is_damaged_data = line > data_lines[0] and has_number(row)
        is_title = used_columns > 1 and filled_length(row) == 1
        if line in data_lines or is_units or is_damaged_data or is_title:
            continue
        names = len([cell for cell in row[:width] if _could_name(cell)])
        if names >= _NAMED_SHARE * used_columns:
            closeness = -abs(filled_length(row) - width)
            candidates.append(_HeaderMerit(names, closeness, line))
    return max(candidates).line if candidates else None


def _could_name(cell: Cell) -> bool:
    """Whether a cell could be a column's name, and not a damaged value in the first row."""
    return not is_missing(cell) and not _DAMAGED.search(str(cell))


def _counts_up(rows: Rows, data_lines: list[int]) -> bool:
    """Whether the first row counts up in ones, like years, above rows that are not whole."""
    first = _rough_values(rows[data_lines[0]])
    others = [_rough_values(rows[line]) for line in data_lines[1:_INSPECTED_ROWS]]
    counting = len(first) > 1 and first[0].is_integer() and (np.diff(first) == 1).all()
    if not counting or not others:
        return False
    has_fraction = [any(not value.is_integer() for value in row) for row in others]
    return bool(np.mean(has_fraction) > _FRACTIONAL_SHARE)


def _rough_values(row: list[Cell]) -> list[float]:
    """A row's numbers before the decimal mark is known: the least reading of each."""
    return [min(found.values()) for found in map(readings, row) if found]


def _names(header: list[Cell], width: int) -> list[str]:
    labels = [_label(cell) for cell in header]
    if len(labels) > width and labels[0] == "#":  # NumPy writes its header as a comment
        del labels[0]
    if len(labels) == width - 1:  # R leaves the column of row names without a name
        labels.insert(0, "")
    while len(labels) < width:
        labels.append("")
    while len(labels) > width and not labels[-1]:
        labels.pop()
    return [label.lstrip("# ") or f"column {j + 1}" for j, label in enumerate(labels)]


def _label(cell: Cell) -> str:
    """A cell of the header as text on one line."""
    if isinstance(cell, float):
        return f"{cell:g}"
    return " ".join(cell.split())
