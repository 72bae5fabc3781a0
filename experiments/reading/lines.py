"""Rows of cells under their line numbers: the form that every kind of file is brought to."""

from collections.abc import Sequence

from experiments.reading.notation import Cell

#: The cells of each row, by its line number in the file.
Rows = dict[int, list[Cell]]
_LISTED_LINES = 8  # more numbers than this would bury a note's reason


def line_list(lines: Sequence[int]) -> str:
    """Name some lines in a note.

    Parameters
    ----------
    lines : sequence of int

    Returns
    -------
    str

    Examples
    --------
    >>> line_list([3])
    'line 3'
    >>> line_list(range(1, 11))
    'lines 1, 2, 3, 4, 5, 6, 7, 8 and 2 more'
    """
    noun = "lines" if len(lines) > 1 else "line"
    listed = ", ".join(map(str, lines[:_LISTED_LINES]))
    if len(lines) > _LISTED_LINES:
        return f"{noun} {listed} and {len(lines) - _LISTED_LINES} more"
    return f"{noun} {listed}"


def filled_length(row: list[Cell]) -> int:
    """The length of a row without its trailing empty cells.

    Parameters
    ----------
    row : list of str or float
        Not all empty.

    Returns
    -------
    int
    """
    return max(position for position, cell in enumerate(row, start=1) if cell != "")
