"""``report.html``: the ledger, then the evidence for each statement."""

import base64
import math
import struct
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from hte.study import pages
from hte.study.versions import versions
from theory_checks.claims.formatting import case_text, controls_line, tally, true_minus
from theory_checks.claims.instrument import instrument_line
from theory_checks.claims.study import Run
from theory_checks.ledger.entries import RULE, Entry
from theory_checks.verdicts import Check

_MOST_PLOTS = 3  # for one statement; the command's folder has the rest
_PNG_SIZE = slice(16, 24)  # where a PNG file keeps its width and height


@dataclass(frozen=True)
class Picture:
    """A saved plot. The page embeds it once, however many statements show it.

    Attributes
    ----------
    study, name : str
    width, height : int
        In pixels.
    data : str
        The PNG file in base 64.
    """

    study: str
    name: str
    width: int
    height: int
    data: str

    @classmethod
    def load(cls, out: Path, study: str, name: str) -> Self:
        """Read the plot ``name`` that ``study`` saved under ``out``."""
        png = (out / study / f"{name}.png").read_bytes()
        width, height = struct.unpack(">II", png[_PNG_SIZE])
        return cls(study, name, width, height, base64.b64encode(png).decode())


def render(entries: Sequence[Entry], run: Run) -> str:
    """The page.

    Parameters
    ----------
    entries : sequence of Entry
    run : Run
        Its results must have been saved, since the plots are read from disk.

    Returns
    -------
    str
    """
    statement_plots = {entry.statement.label: _main_plots(entry) for entry in entries}
    others = {
        study: [check for check in found if check.paper_label is None]
        for study, found in run.checks.items()
    }
    shown = {key for keys in statement_plots.values() for key in keys}
    shown |= {(study, check.plot) for study, found in others.items() for check in found}
    return pages.render(
        "theory_checks.ledger",
        "report.html",
        entries=entries,
        statement_plots=statement_plots,
        others=others,
        pictures={key: Picture.load(run.settings.out, *key) for key in sorted(shown)},
        rule=RULE,
        controls=controls_line(run.all_checks),
        instrument=instrument_line(run.all_checks),
        of_the_estimator=run.of_the_estimator,
        settings=run.settings,
        versions=versions(),
        tally=tally,
        case_text=case_text,
        number=_number,
        remarks=_remarks,
    )


def _main_plots(entry: Entry) -> list[tuple[str, str]]:
    """The plots of counterexamples first, and then those that show the most checks."""
    shown = Counter((study, check.plot) for study, check in entry.sources)
    refuted = Counter(
        (study, check.plot) for study, check in entry.sources if check.verdict == "refuted"
    )
    return sorted(shown, key=lambda key: (-refuted[key], -shown[key]))[:_MOST_PLOTS]


def _remarks(check: Check) -> str:
    details = [
        f"{name.replace('_', ' ')} {_number(value)}" for name, value in check.details.items()
    ]
    return "; ".join(text for text in (", ".join(details), check.note) if text)


def _number(value: float | Sequence[float]) -> str:
    if isinstance(value, Sequence):
        return f"[{', '.join(map(_number, value))}]"
    return "none" if math.isnan(value) else true_minus(f"{value:.4g}")
