"""The paper's statements, in our words. ``statements.toml`` holds their text."""

import functools
import tomllib
from dataclasses import dataclass
from importlib import resources
from typing import Literal

Kind = Literal["Theorem", "Proposition", "Lemma"]
Grade = Literal["wrong", "missing a condition"]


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
    section : str
        Where the paper states it.
    uses : tuple of str
        The labels of the statements that its proof uses.
    claim : str
        What it says.
    design : str
        How we check it.
    repair : str
        What we would change, if anything.
    grade : "wrong", "missing a condition" or None
        For a statement that needs a repair: whether it fails in the paper's own setting.
    harmless_because : str
        For such a statement: why the theorems that rest on it survive.
    """

    label: str
    kind: Kind
    name: str
    section: str
    uses: tuple[str, ...] = ()
    claim: str
    design: str
    repair: str = ""
    grade: Grade | None = None
    harmless_because: str = ""


@functools.cache
def statements() -> tuple[Statement, ...]:
    """All of them: the theorems, the propositions and then the lemmas."""
    text = resources.files(__package__).joinpath("statements.toml").read_text(encoding="utf-8")
    entries = tomllib.loads(text)["statement"]
    return tuple(Statement(**entry | {"uses": tuple(entry.get("uses", ()))}) for entry in entries)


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


def resting_on(label: str) -> list[Statement]:
    """The statements whose proofs use the one with this ``label``, directly or through others."""
    direct = [each for each in statements() if label in each.uses]
    found = {*direct, *(further for each in direct for further in resting_on(each.label))}
    return [each for each in statements() if each in found]
