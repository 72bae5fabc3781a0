"""What a user can say about a file, where the file itself leaves it open."""

from collections.abc import Sequence
from dataclasses import dataclass

from experiments.reading.notation import DecimalMark


@dataclass(frozen=True)
class Options:
    """Each field is a flag of the same name. What is not given is told from the file.

    Parameters
    ----------
    columns : sequence of str
        Names, or positions from 1. By default, all that hold measurements.
    delimiter : str, optional
        A character, "tab" or "space".
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        A code page such as "cp1251".
    header : int, optional
        The line that holds the names; 0 if none does.
    missing : sequence of float
        Numbers that stand for a missing value.
    sheet : str, optional
        The title of a workbook's sheet.
    """

    columns: Sequence[str] = ()
    delimiter: str | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None
    header: int | None = None
    missing: Sequence[float] = ()
    sheet: str | None = None
