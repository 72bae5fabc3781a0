"""Where a table starts, and what its columns are called."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from experiments.reading.formats import Rows
from experiments.reading.notation import Cell, is_missing, readings
from hte.study.settings import InputError

_PREAMBLE = 3  # rows with numbers that may stand above a header, as in "Year; 2024"
_DAMAGED = re.compile(
    r"^[+-]?(inf|infinity|∞)$|^#\S+[!?]$|(^|[\s<>~])-?\d+[.,]\d+\W*$", re.IGNORECASE
)


def line_list(lines: Sequence[int]) -> str:
    more = f" and {len(lines) - 8} more" if len(lines) > 8 else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:8]))}{more}"


def filled(row: list[Cell]) -> int:
    """The row's length without its trailing empty cells."""
    return max(j + 1 for j, cell in enumerate(row) if cell != "")


def header_and_body(rows: Rows, notes: list[str]) -> tuple[list[str], Rows]:
    """The names of the columns, and the rows from the start of the data on."""
    with_numbers = [row for row in rows.values() if any(map(readings, row))]
    if not with_numbers:
        raise InputError("found no numbers")
    lengths = Counter(map(filled, with_numbers))
    width = max(n for n, count in lengths.items() if 4 * count >= max(lengths.values()))
    counts = Counter(j for row in with_numbers for j, cell in enumerate(row) if readings(cell))
    numeric = [j for j, count in counts.items() if 2 * count >= max(counts.values())]
    data = [line for line, row in rows.items() if _is_data(row, numeric)]
    if not data:
        raise InputError("the rows have no columns of numbers in common")

    used = {j for row in with_numbers for j, cell in enumerate(row[:width]) if cell != ""}
    header = _header_line(rows, data, width, len(used))
    if header is None and _counts_up(rows, data):
        header = data[0]
        notes.append(f"Took line {header} for the header, though it holds numbers.")
    start = data[0] if header is None else header + 1
    if skipped := [line for line in rows if line < start and line != header]:
        notes.append(f"Left out {line_list(skipped)}: above the table.")
    names = _names([] if header is None else rows[header], width)
    return names, {line: row for line, row in rows.items() if line >= start}


def _is_data(row: list[Cell], numeric: list[int]) -> bool:
    """Whether the numeric columns hold more numbers than words."""
    cells = [row[j] for j in numeric if j < len(row) and not is_missing(row[j])]
    return 2 * sum(bool(readings(cell)) for cell in cells) > len(cells)


def _header_line(rows: Rows, data: list[int], width: int, used: int) -> int | None:
    """Of the rows of words near the top, the one that names the most columns; then the last."""
    end = data[0] if used == 1 else data[min(_PREAMBLE, len(data) - 1)]
    scores = {}
    for line, row in rows.items():
        if line >= end:
            break
        units = all(re.fullmatch(r"([(\[].*[)\]]|[-=:+ ]*)", str(cell)) for cell in row)
        named = sum(map(_could_name, row[:width]))
        late_with_numbers = line > data[0] and any(map(readings, row))
        title = used > 1 and filled(row) == 1
        if not (line in data or units or late_with_numbers or title) and 2 * named >= used:
            scores[line] = (named, -abs(filled(row) - width), line)
    return max(scores, key=scores.__getitem__, default=None)


def _could_name(cell: Cell) -> bool:
    """Whether a cell could be a column's name, and not a damaged value in the first row."""
    return not is_missing(cell) and not _DAMAGED.search(str(cell))


def _counts_up(rows: Rows, data: list[int]) -> bool:
    """Whether the first row counts up in ones, like years, above rows that are not whole."""
    first, *rest = (
        [min(found.values()) for c in rows[line] if (found := readings(c))] for line in data[:20]
    )
    counting = len(first) > 1 and first[0] % 1 == 0 and (np.diff(first) == 1).all()
    return bool(counting and rest and np.mean([any(x % 1 for x in row) for row in rest]) > 0.8)


def _names(header: list[Cell], width: int) -> list[str]:
    labels = [f"{c:g}" if isinstance(c, float) else " ".join(c.split()) for c in header]
    if labels[:1] == ["#"] and len(labels) > width:  # NumPy writes its header as a comment
        del labels[0]
    if len(labels) == width - 1:  # R leaves the column of row names without a name
        labels.insert(0, "")
    labels += [""] * (width - len(labels))
    while len(labels) > width and not labels[-1]:
        labels.pop()
    return [label.lstrip("# ") or f"column {j + 1}" for j, label in enumerate(labels)]
