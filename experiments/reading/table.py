"""From rows of cells to a numeric table: the usable columns and the usable rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from experiments.reading.formats import Rows, read_rows
from experiments.reading.header import filled, header_and_body, line_list
from experiments.reading.notation import column_values, is_missing, marks_shown, readings
from hte.arrays import Array, constant_columns
from hte.study.settings import InputError

_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|mean|average|gesamt)\W*", re.IGNORECASE)


@dataclass(frozen=True)
class NumericTable:
    """``notes`` are sentences on what was left out, and on anything that had to be assumed."""

    names: list[str]
    values: Array
    notes: list[str]


def read_table(
    path: Path,
    columns: Sequence[str] = (),
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> NumericTable:
    notes: list[str] = []
    try:
        rows = read_rows(path, delimiter, decimal, encoding, notes)
        names, body = header_and_body(rows, notes)
        values = _numbers(body, len(names), decimal, notes)
        chosen = _chosen(names, columns) if columns else _usable(names, body, values, notes)
        kept = _complete_rows(body, values[:, chosen], len(names), notes)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    values, names = np.ascontiguousarray(values[kept][:, chosen]), [names[j] for j in chosen]
    if not len(values):
        raise InputError(f"{path.name}: no row has a number in all of {', '.join(names)}")
    constant = constant_columns(values.min(axis=0), values.max(axis=0))
    for j in np.flatnonzero(constant):
        if columns or constant.all():
            raise InputError(f"{path.name}: column {names[j]!r} is constant, so it has no density")
        notes.append(f"Left out column {names[j]!r}: it is constant.")
    return NumericTable(
        [n for n, flat in zip(names, constant, strict=True) if not flat],
        values[:, ~constant],
        notes,
    )


def _numbers(body: Rows, width: int, decimal: str | None, notes: list[str]) -> Array:
    """All cells as numbers. A column's own cells settle its decimal mark, or else the file's."""
    cells = [[row[j] if j < len(row) else "" for row in body.values()] for j in range(width)]
    mostly_text = [
        2 * sum(map(bool, map(readings, column))) < sum(not is_missing(c) for c in column)
        for column in cells
    ]
    cells = [
        [""] * len(body) if text else column
        for column, text in zip(cells, mostly_text, strict=True)
    ]
    shown = [marks_shown(column) for column in cells]
    marks = [{decimal} if decimal else own or set().union(*shown) for own in shown]
    return np.array(
        [column_values(c, list(body), m, notes) for c, m in zip(cells, marks, strict=True)]
    ).T


def _chosen(names: list[str], columns: Sequence[str]) -> list[int]:
    folded, chosen = [name.casefold() for name in names], []
    for word in (part.strip() for c in columns for part in ([c] if c in names else c.split(","))):
        matches = [j for j, name in enumerate(names) if name == word] or [
            j for j, name in enumerate(folded) if name == word.casefold()
        ]
        if not matches and word.isdecimal() and 1 <= int(word) <= len(names):
            matches = [int(word) - 1]
        if len(matches) != 1:
            problem = "several columns are named" if matches else "there is no column"
            raise InputError(
                f"{problem} {word!r}; give a position from 1, or one of {', '.join(names)}"
            )
        chosen += matches
    return list(dict.fromkeys(chosen))


def _usable(names: list[str], body: Rows, values: Array, notes: list[str]) -> list[int]:
    chosen, most = [], np.isfinite(values).sum(axis=0).max()
    for j, (name, column) in enumerate(zip(names, values.T, strict=True)):
        present = column[np.isfinite(column)]
        if not len(present):
            if any(j < len(row) and row[j] != "" for row in body.values()):
                notes.append(f"Left out column {name!r}: it does not hold numbers.")
        elif 2 * len(present) < most:
            notes.append(f"Left out column {name!r}: most of its values are missing.")
        elif len(present) > 5 and present[0] % 1 == 0 and (np.diff(present) == 1).all():
            notes.append(f"Left out column {name!r}: it only counts the rows.")
        else:
            chosen.append(j)
    if not chosen:
        raise InputError("no column holds measurements. " + " ".join(notes))
    return chosen


def _complete_rows(body: Rows, values: Array, width: int, notes: list[str]) -> np.ndarray:
    complete = np.isfinite(values).all(axis=1)
    totals = np.array(
        [any(_TOTAL.fullmatch(c) for c in row if isinstance(c, str)) for row in body.values()]
    )
    totals &= totals.mean() < 0.2  # otherwise the word is a category
    if complete.sum() > 5:
        *others, last = np.flatnonzero(complete)
        totals[last] |= np.allclose(values[others].sum(axis=0), values[last], rtol=1e-4, atol=0)
    reasons = {
        "more cells than the table has columns": np.array(
            [filled(row) > width for row in body.values()]
        ),
        "a total, not an observation": totals,
        "a value is missing or not a number": ~complete,
    }
    kept, lines = np.ones(len(body), dtype=bool), np.array(list(body))
    for reason, flagged in reasons.items():
        if (flagged & kept).any():
            notes.append(f"Left out {line_list(lines[flagged & kept].tolist())}: {reason}.")
        kept &= ~flagged
    return kept
