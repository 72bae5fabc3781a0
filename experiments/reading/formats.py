"""From a file's bytes to numbered rows of cells."""

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from pathlib import Path

import numpy as np

from experiments.reading.notation import Cell, readings
from hte.study.settings import InputError

Rows = dict[int, list[Cell]]  # by line number; blank rows are absent
LARGEST_FILE = 50 * 10**6
_MOST_CELLS = 10**7
_NAMED = {"tab": "\t", "space": " "}
_SNIFFED_LINES = 300
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_rows(
    path: Path, delimiter: str | None, decimal: str | None, encoding: str | None, notes: list[str]
) -> Rows:
    """The kind of file is told from its content, not its name."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"it is larger than the limit of {LARGEST_FILE // 10**6} MB")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from error
    if content.startswith(b"\x93NUMPY"):
        rows = _array_rows(content)
    elif content.startswith(b"PK\x03\x04"):
        rows = _workbook_rows(content, notes)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or encrypted Excel file; save it as .xlsx or CSV")
    else:
        text = _decode(content, encoding, notes)
        rows = _text_rows(text, _NAMED.get(delimiter or "", delimiter), decimal, notes)
    return {line: row for line, row in rows.items() if any(cell != "" for cell in row)}


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def _array_rows(content: bytes) -> Rows:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except (ValueError, EOFError) as error:
        raise InputError(f"cannot read the .npy file: {error}") from error
    names = array.dtype.names
    if array.ndim not in ((1,) if names else (1, 2)) or not array.size:
        raise InputError(f"the array has shape {array.shape}; it should be rows by columns")
    records = array.tolist() if names else array.reshape(len(array), -1).tolist()
    header = list(names or (f"column {j + 1}" for j in range(len(records[0]))))
    return {line: list(map(_cell, row)) for line, row in enumerate([header, *records])}


def _workbook_rows(content: bytes, notes: list[str]) -> Rows:
    """The sheet with the most numbers."""
    import openpyxl  # slow to load, and seldom needed

    sheets: dict[str, Rows] = {}
    cells = 0
    try:
        for sheet in openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True):
            sheet.reset_dimensions()  # some programs record the wrong extent
            rows = sheets[sheet.title] = {}
            for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
                rows[line] = list(map(_cell, row))
                if (cells := cells + len(row)) > _MOST_CELLS:
                    raise ValueError(f"it has more than {_MOST_CELLS:,} cells")
        title = max(
            sheets, key=lambda t: sum(bool(readings(c)) for row in sheets[t].values() for c in row)
        )
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError, ValueError) as error:
        raise InputError(f"cannot read the file as an .xlsx workbook: {error}") from error
    if len(sheets) > 1:
        notes.append(f"Read the sheet {title!r}, which has the most numbers of {len(sheets)}.")
    return sheets[title]


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    name = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if name is None and 4 * content.count(0) > len(content):  # UTF-16 without its mark
        name = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(name or "utf-8")
    except LookupError as error:
        raise InputError(f"--encoding: {error}") from error
    except UnicodeDecodeError as error:
        if name:
            raise InputError(f"the file is not valid {name}: {error}") from error
        text = content.decode(errors="replace")
        stray = text.count("\ufffd")
        if sum(not character.isascii() for character in text) > 2 * stray:
            notes.append(f"Read as UTF-8, though {stray} bytes are not.")
        else:
            text = content.decode("cp1252", errors="replace")
            notes.append("Read as Windows-1252; if names look wrong, give --encoding.")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if len(re.findall(r"[\0-\x08]", text)) > 1 + len(text) // 200:
        raise InputError("it is neither text, .xlsx nor .npy")
    text = text.replace("\0", "\ufffd")  # spoils its cell, which is then reported
    return re.sub(r"\r+\n|\r", "\n", text)


def _text_rows(text: str, delimiter: str | None, decimal: str | None, notes: list[str]) -> Rows:
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):  # Excel's own hint
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    delimiter = delimiter or _sniff(
        "\n".join(text.split("\n", _SNIFFED_LINES)[:_SNIFFED_LINES]), decimal, notes
    )
    try:
        return _split(text, delimiter)
    except csv.Error as error:
        raise InputError(f"cannot split the file into columns: {error}") from error


def _split(text: str, delimiter: str) -> Rows:
    lines = text.split("\n")
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    # A quote that no later line closes is a typo, and must not swallow the rows after it.
    odd = [i for i, line in enumerate(lines) if line.count('"') % 2]
    if len(odd) % 2:
        lines[odd[-1]] = lines[odd[-1]].replace('"', "")
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows: Rows = {}
    for cells in reader:
        rows[reader.line_num] = [cell.strip() for cell in cells]
    if delimiter == " ":  # names in aligned columns may hold single spaces
        width = _shape(rows)[0]
        for line, row in rows.items():
            if len(row) > width and len(wide := re.split(r" {2,}", lines[line - 1])) == width:
                rows[line] = list(wide)
    return rows


def _shape(rows: Rows) -> tuple[int, float, float]:
    """The usual number of cells, the share of rows that have it, and their share of numbers."""
    filled = [row for row in rows.values() if any(row)]
    numeric = [row for row in filled if any(map(readings, row))]
    if not numeric:
        return 0, 0.0, 0.0
    width = Counter(map(len, numeric)).most_common(1)[0][0]
    usual = [row for row in numeric if len(row) == width]
    numbers = sum(bool(readings(cell)) for row in usual for cell in row)
    return width, len(usual) / len(filled), numbers / width / len(filled)


def _sniff(sample: str, decimal: str | None, notes: list[str]) -> str:
    # Commas and spaces also occur within numbers, so any other separator that fits comes first.
    for delimiter in "\t;|":
        width, regular, _ = _shape(_split(sample, delimiter))
        if width > 1 and regular > 0.4:
            return delimiter
    by_comma, by_space = _split(sample, ","), _split(sample, " ")
    pairs = {line: row[0] for line, row in by_space.items() if len(row) == 1 and readings(row[0])}
    comma, space = _shape(by_comma), _shape(by_space)
    if space[0] != 1 or comma[0] != 2 or space[2] < 0.5:
        if space[0] > 1 and space[2] > comma[2]:
            return " "
        return "," if comma[2] >= space[2] else "\t"  # a tab splits nothing: one column
    # Every row looks like 1,5: one column with decimal commas, or two of whole numbers.
    if decimal:
        return "\t" if decimal == "," else ","
    above = [row for line, row in by_comma.items() if line < min(pairs) and any(row)]
    if above and len(above[-1]) == 2:
        return ","
    if not above and not any(re.search(r"^[^,]*$|,0\d|^-0,", str(cell)) for cell in pairs.values()):
        raise InputError(
            f"line {min(pairs)}: {pairs[min(pairs)]!r} is one number with a decimal comma, or two "
            "columns; say which with --decimal , or --delimiter ,"
        )
    notes.append("Read as one column with decimal commas; if it is two, use --delimiter ,")
    return "\t"
