"""The paper's statements, in its order and in our words. ``statements.toml`` holds their text."""

import functools
import tomllib
from dataclasses import dataclass
from importlib import resources
from typing import Literal

Kind = Literal["Theorem", "Proposition", "Lemma"]


@dataclass(frozen=True, kw_only=True)
class Statement:
    """One theorem, proposition or lemma. Its texts may hold $LaTeX$.

    Attributes
    ----------
    label : str
        Its LaTeX label in the paper's source.
    kind : "Theorem", "Proposition" or "Lemma"
    name : str
        A few words that describe it.
    claim : str
        What it says.
    design : str
        How we check it.
    repair : str
        What we would change, if anything.
    """

    label: str
    kind: Kind
    name: str
    claim: str
    design: str
    repair: str = ""


@functools.cache
def statements() -> tuple[Statement, ...]:
    """All of them, in the paper's order."""
    text = resources.files(__package__).joinpath("statements.toml").read_text(encoding="utf-8")
    return tuple(Statement(**fields) for fields in tomllib.loads(text)["statement"])


def statement(label: str) -> Statement:
    """Look a statement up.

    Parameters
    ----------
    label : str

    Returns
    -------
    Statement

    Raises
    ------
    ValueError
        If no statement has that label.
    """
    for candidate in statements():
        if candidate.label == label:
            return candidate
    raise ValueError(f"no statement in statements.toml has the label {label!r}")
