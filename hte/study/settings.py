"""The options of one run, and the errors that end it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Value = TypeVar("Value")
PRESETS = ("quick", "default", "full")


class InputError(ValueError):
    """Bad input: a command prints the message as one line and exits with status 2."""


class ReplicateError(RuntimeError):
    """A replicate raised: a command prints its case, seed and traceback and exits with status 1."""


@dataclass(frozen=True)
class Settings:
    """The common flags. ``jobs`` counts as in joblib, so -1 means all cores."""

    preset: str = "default"
    out: Path = Path("results")
    seed: int = 0
    jobs: int | None = -1
    cache: bool = True
    scheduler: str | None = None
    command: str = ""

    def pick(self, *, quick: Value, default: Value, full: Value) -> Value:
        """The argument named after this run's preset."""
        return {"quick": quick, "default": default, "full": full}[self.preset]
