"""A study made of independent parts, each with its own checks, plot and table."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from theory_checks.claims.outcome import Outcome
from theory_checks.verdicts import Check


@dataclass(frozen=True)
class Part:
    """``name`` is that of its plot, and its ``part`` column in ``measurements.csv``."""

    name: str
    checks: Sequence[Check]
    measurements: pd.DataFrame
    figure: Figure
    text: str


def assemble(name: str, introduction: str, parts: Sequence[Part]) -> Outcome:
    tables = {part.name: part.measurements.convert_dtypes() for part in parts}
    return Outcome(
        name=name,
        checks=[check for part in parts for check in part.checks],
        measurements=pd.concat(tables, names=["part"]).reset_index("part"),
        plots={part.name: part.figure for part in parts},
        text="\n\n".join([introduction, *(part.text for part in parts)]),
    )
