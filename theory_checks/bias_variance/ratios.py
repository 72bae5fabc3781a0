"""What the two approximation propositions share: the margin on error / bound, and its plot."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from hte.study.plots import PALETTE, THEORY, subplots
from theory_checks.claims.formatting import case_text
from theory_checks.verdicts import Check

MARGIN = 0.01  # the repaired upper bound is attained, so an interval can only straddle it


def ratio_plot(checks: Sequence[Check], title: str, *, log: bool) -> Figure:
    rows = list(dict.fromkeys(map(case_text, checks)))
    figure, ((ax,),) = subplots(panel=(6.8, 1.2 + 0.28 * len(rows)))
    for reading, color, marker, lift in (
        ("as stated", PALETTE[3], "o", -0.12),
        ("repaired", PALETTE[0], "s", 0.12),
    ):
        shown = [check for check in checks if check.reading == reading]
        ax.errorbar(
            [check.measured for check in shown],
            [rows.index(case_text(check)) + lift for check in shown],
            xerr=[
                [c.measured - c.interval[0] for c in shown],
                [c.interval[1] - c.measured for c in shown],
            ],
            fmt=marker,
            color=color,
            label=reading,
        )
    for check in checks:
        if check.verdict == "refuted":
            place = (check.measured, rows.index(case_text(check)) - 0.12)
            ax.annotate(
                f"{check.measured:#.3g}", place, (5, -2), textcoords="offset points", size="small"
            )
    ax.axvline(1, **THEORY, label="the bound")
    ax.set_yticks(range(len(rows)), rows)
    ax.invert_yaxis()
    ax.margins(x=0.08)
    ax.set(xlabel="error / bound", xscale="log" if log else "linear")
    figure.legend(loc="outside right center")
    figure.suptitle(title, fontsize="medium")
    return figure
