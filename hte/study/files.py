"""Result files. Each is replaced atomically, so a reader never sees half of one."""

import json
import math
import tempfile
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hte.study.fingerprint import versions
from hte.study.settings import InputError, Settings

FORMAT = 1


def require_writable(folder: Path) -> Path:
    """Create a folder and prove that files can be written in it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return folder
    except OSError as error:
        raise InputError(f"cannot write to {folder} ({error.strerror}); change --out") from error


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write beside the target, then rename over it. Text is UTF-8."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_csv(path: Path, table: pd.DataFrame) -> None:
    write_atomically(path, csv_text(table))


def csv_text(table: pd.DataFrame) -> str:
    """A table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = table.rename(columns=_as_text)
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].map(_as_text)
    return safe.to_csv(index=False, lineterminator="\n")


def write_summary(folder: Path, settings: Settings, **content: Any) -> None:
    """Write ``summary.json``: the provenance, then ``checks=`` or ``rows=`` and any extras."""
    provenance = {
        "command": settings.command,
        "seed": settings.seed,
        "preset": settings.preset,
        "versions": versions(),
    }
    summary = _strict({"format": FORMAT, "provenance": provenance, **content})
    write_atomically(folder / "summary.json", json.dumps(summary, indent=1, allow_nan=False) + "\n")


def _as_text(value: Any) -> Any:
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def _strict(value: Any) -> Any:
    """Plain Python values, with null for what JSON cannot hold."""
    if isinstance(value, Mapping):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_strict(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
