"""Numbers as they are written: either decimal mark, thousands separators, signs and units."""

import functools
import math
import re
import unicodedata

from hte.study.settings import InputError

Cell = str | float  # a spreadsheet's numbers arrive as floats, and need no interpreting
_MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "nil",
    "?",
    "-",
    "--",
    "—",
    ".",
    "#n/a",
    "<na>",
    "missing",
}
_DRESSING = re.compile(r"""^="|^'|"$|[$€£¥]|[\u200b\u200e\u200f\ufeff]""")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:(?:[{group}]\d\d)*[{group} '’]\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eEdD][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_FLOAT = {
    ".": str.maketrans("dD", "ee", ", '’"),
    ",": str.maketrans(",dD", ".ee", ". '’"),
}


def is_missing(cell: Cell) -> bool:
    return cell.lower() in _MISSING if isinstance(cell, str) else math.isnan(cell)


@functools.lru_cache(maxsize=2**18)
def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a finite number."""
    if not isinstance(cell, str):
        return dict.fromkeys(_PATTERNS, cell) if math.isfinite(cell) else {}
    text = unicodedata.normalize("NFKC", _DRESSING.sub("", cell)).strip()
    text = text.replace("−", "-").replace("–", "-")
    factor = 0.01 if text.endswith("%") else 1.0
    text = text.removesuffix("%").strip()
    if text[:1] + text[-1:] == "()":  # an accountant's minus
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1]
    found = {
        m: factor * float(text.translate(_TO_FLOAT[m]))
        for m, p in _PATTERNS.items()
        if p.fullmatch(text)
    }
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def marks_shown(cells: list[Cell]) -> set[str]:
    """The decimal marks that some cell leaves no doubt about."""
    return {next(iter(found)) for cell in cells if len(found := readings(cell)) == 1}


def column_values(
    cells: list[Cell], lines: list[int], marks: set[str], notes: list[str]
) -> list[float]:
    """A column's numbers, NaN where it has none. ``marks`` are the decimal marks in use."""
    values, warned = [], False
    for cell, line in zip(cells, lines, strict=True):
        found = readings(cell)
        if len(set(found.values())) > 1:
            if len(marks) == 1:
                found = {mark: found[mark] for mark in marks}
            elif marks or "," in str(cell):
                raise InputError(
                    f"line {line}: {cell!r} is {found['.']:g} or {found[',']:g}, depending on the "
                    "decimal mark; say which with --decimal . or --decimal ,"
                )
            elif not warned:
                notes.append(
                    f"Read {cell} on line {line} as {found['.']:g}; "
                    f"if it is {found[',']:g}, use --decimal ,"
                )
                warned = True
        values.append(next(iter(found.values()), math.nan))
    return values
