"""From a file of any supported kind to numbered rows of cells."""

import io
import zipfile
from pathlib import Path

import numpy as np

from experiments.reading.decoding import decode
from experiments.reading.delimited import text_rows
from experiments.reading.lines import Rows
from experiments.reading.notation import Cell, DecimalMark, count_numbers
from hte.study.settings import InputError

_MEGABYTE = 10**6
LARGEST_FILE = 50 * _MEGABYTE  # every cell becomes a Python object, many times its size on disk
_MOST_CELLS = 10**7  # a workbook is compressed, so its size on disk does not bound its content
# The bytes with which each kind of file begins.
_NPY_SIGNATURE = b"\x93NUMPY"
_XLSX_SIGNATURE = b"PK\x03\x04"  # that of any zip archive
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"


def read_rows(
    path: Path,
    delimiter: str | None,
    decimal: DecimalMark | None,
    encoding: str | None,
    notes: list[str],
) -> Rows:
    """Read a file's cells. Its kind is told from its content, not its name.

    Parameters
    ----------
    path : Path
    delimiter, decimal, encoding : str or None
        As for ``read_table``. They matter only for text.
    notes : list of str
        Gains a sentence for each assumption.

    Returns
    -------
    Rows
        Without the blank ones.

    Raises
    ------
    InputError
        If the file is unreadable, too large or of another kind.
    """
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"it is larger than the limit of {LARGEST_FILE // _MEGABYTE} MB")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from error
    if content.startswith(_NPY_SIGNATURE):
        rows = _array_rows(content)
    elif content.startswith(_XLSX_SIGNATURE):
        rows = _workbook_rows(content, notes)
    elif content.startswith(_OLD_EXCEL_SIGNATURE):
        raise InputError("it is an old or encrypted Excel file; save it as .xlsx or CSV")
    else:
        text = decode(content, encoding, notes)
        rows = text_rows(text, delimiter, decimal, notes)
    return {line: row for line, row in rows.items() if any(cell != "" for cell in row)}


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def _array_rows(content: bytes) -> Rows:
    """The rows of a .npy file, beneath a header on line 0."""
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError) as error:
        raise InputError(f"cannot read the .npy file: {error}") from error
    field_names = array.dtype.names  # an array of records has its columns as fields
    allowed_axes = (1,) if field_names else (1, 2)
    if array.ndim not in allowed_axes or array.size == 0:
        raise InputError(f"the array has shape {array.shape}; it should be rows by columns")
    if field_names:
        records = array.tolist()
        header = list(field_names)
    else:
        records = array.reshape(len(array), -1).tolist()
        header = [f"column {j + 1}" for j in range(len(records[0]))]
    return {line: list(map(_cell, row)) for line, row in enumerate([header, *records])}


def _workbook_rows(content: bytes, notes: list[str]) -> Rows:
    """The rows of the sheet with the most numbers."""

    def numbers_in_sheet(title: str) -> int:
        return sum(count_numbers(row) for row in sheets[title].values())

    try:
        sheets = _sheets(content)
        title = max(sheets, key=numbers_in_sheet)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError, ValueError) as error:
        raise InputError(f"cannot read the file as an .xlsx workbook: {error}") from error
    if len(sheets) > 1:
        notes.append(f"Read the sheet {title!r}, which has the most numbers of {len(sheets)}.")
    return sheets[title]


def _sheets(content: bytes) -> dict[str, Rows]:
    """The rows of each sheet of a workbook, by its title."""
    import openpyxl  # slow to load, and seldom needed

    sheets = {}
    cell_count = 0
    for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True):
        sheet.reset_dimensions()  # some programs record the wrong extent
        rows: Rows = {}
        for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
            rows[line] = list(map(_cell, row))
            cell_count += len(row)
            if cell_count > _MOST_CELLS:
                raise ValueError(f"it has more than {_MOST_CELLS:,} cells")
        sheets[sheet.title] = rows
    return sheets
