"""Finished replicates on disk: a small checksummed file each, so that a run can resume."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hte.study.files import require_writable, write_atomically
from hte.study.fingerprint import source_digest, versions
from hte.study.seeds import case_digest


class Cache:
    """The results of one measuring function, as its code and libraries stand now."""

    def __init__(self, out: Path, measure: Callable[..., Any], seed: int) -> None:
        name = f"{measure.__module__}.{measure.__name__}"
        code = _checksum(f"{source_digest(measure.__module__)} {versions()}")[:16]
        self._folder = require_writable(out / "cache" / f"{name}-{code}")
        self._seed = seed

    def load(self, case: Any, index: int) -> str | None:
        """The stored text, or None where it is missing or damaged."""
        path = self._path(case, index)
        try:
            checksum, _, text = path.read_text(encoding="utf-8").partition("\n")
        except (OSError, UnicodeDecodeError):
            return None
        return text if checksum == _checksum(path.name + text) else None

    def store(self, case: Any, index: int, text: str) -> None:
        path = self._path(case, index)
        write_atomically(path, f"{_checksum(path.name + text)}\n{text}")

    def _path(self, case: Any, index: int) -> Path:
        return self._folder / f"{case_digest(case)}-{self._seed}-{index}"


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
