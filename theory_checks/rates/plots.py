"""The plots of the rates study."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hte.study.plots import COLORS, PALETTE, THEORY, band, legend_beneath, log_axes, subplots
from theory_checks.claims.formatting import holder_class_latex, with_error
from theory_checks.rates.analysis import Curve
from theory_checks.rates.scenarios import Scenario

_NORMS = {"l1": "$L_1$ error", "l2": "$L_2$ error", "sup": "sup error"}
_KEY = "Bands are 95% intervals; dashed lines have the paper's slope"


def draw(curves: Sequence[Curve], exact: Mapping[Scenario, pd.DataFrame]) -> dict[str, Figure]:
    simulated = [c for c in curves if c.method == "simulation"]
    claims = [c for c in simulated if not c.scenario.control]
    boxes = [c for c in claims if not c.scenario.tail and c.bandwidth == "best"]
    norms = list(dict.fromkeys(c.norm for c in boxes))
    figures = {}
    for norm in norms:
        name = "rates" if norm == "l2" else f"rates-{norm}"
        title = f"{_NORMS[norm]} at the best bandwidth"
        figures[name] = _grid([c for c in boxes if c.norm == norm], _class, title)
    if tails := [c for c in claims if c.scenario.tail and c.bandwidth == "theorem"]:
        title = r"$L_1$ error over $\mathbb{R}^d$ at the theorem's bandwidth"
        figures["tails"] = _grid(tails, lambda s: f"{s.tail} tail", title)
    # One norm for each control: L2 where it was measured.
    by_norm = sorted((c for c in simulated if c.scenario.control), key=lambda c: c.norm == "l2")
    controls = sorted({c.scenario: c for c in by_norm}.values(), key=lambda c: c.scenario.d)
    figures["controls"] = _grid(controls, lambda s: s.control, "False claims")
    figures["exact"] = _local_slopes({s: rows for s, rows in exact.items() if not s.control})
    return figures


def _class(scenario: Scenario) -> str:
    return holder_class_latex(scenario.k, scenario.alpha)


def _grid(curves: Sequence[Curve], column_of: Callable[[Scenario], str], title: str) -> Figure:
    """A row of panels for each d, and with tails for each alpha too."""

    def row_of(scenario: Scenario) -> str:
        return f"$d={scenario.d}$" + (rf", $\alpha={scenario.alpha:g}$" if scenario.tail else "")

    rows = list(dict.fromkeys(row_of(c.scenario) for c in curves))
    columns = sorted({column_of(c.scenario) for c in curves}, key=lambda name: name.strip("$}"))
    figure, axes = subplots(len(rows), len(columns), panel=(max(3.0, 7 / len(columns)), 2.6))
    for (i, j), ax in np.ndenumerate(axes):
        place = (rows[i], columns[j])
        _panel(ax, [c for c in curves if (row_of(c.scenario), column_of(c.scenario)) == place])
        ax.set_title(f"{columns[j]}, {rows[i]}")
    figure.suptitle(f"{title}. {_KEY}.", fontsize="medium")
    return figure


def _panel(ax: Axes, curves: Sequence[Curve]) -> None:
    over_log = curves[0].check.case["against"] != "n"
    for curve in curves:
        scenario, table = curve.scenario, curve.fit.table
        x = table["n"] / np.log(table["n"]) if over_log else table["n"]
        label = f"{scenario.estimator}: {with_error(curve.check)}".replace("-", "−")
        half = 1.96 * table["standard_error"]
        band(ax, x, table["error"], half, color=COLORS[scenario.estimator], label=label)
        (line,) = ax.plot(x, table["error"][0] * (x / x[0]) ** -scenario.rate, **THEORY)
    line.set_label(f"{'claim' if scenario.control else 'theory'}: −{scenario.rate:.3f}")
    allowance = " / log factor" if scenario.tail == "exponential" else ""
    log_axes(ax, r"$n/\log n$" if over_log else "$n$", _NORMS[curves[0].norm] + allowance)
    legend_beneath(ax)


def _local_slopes(exact: Mapping[Scenario, pd.DataFrame]) -> Figure:
    """The exact local slope at the best bandwidth, settling on the theory as n grows."""
    dims, alphas = sorted({s.d for s in exact}), sorted({s.alpha for s in exact})
    kinds = list(dict.fromkeys((s.k, s.estimator) for s in exact))
    figure, axes = subplots(1, len(kinds), panel=(max(3.4, 7 / len(kinds)), 3.2), sharey=True)
    for scenario, rows in exact.items():
        best = rows[rows["bandwidth"] == "x1.00"]
        log_n, log_error = np.log2(best["n"].to_numpy(float)), np.log2(best["l2"].to_numpy())
        axes[0, kinds.index((scenario.k, scenario.estimator))].plot(
            log_n[1:],
            np.diff(log_error) + scenario.rate,
            color=PALETTE[(1, 2, 4, 9, 7, 5)[alphas.index(scenario.alpha) % 6]],
            linestyle=("-", "-.", ":", (0, (5, 1)))[dims.index(scenario.d)],
            label=rf"$\alpha={scenario.alpha:g}$, $d={scenario.d}$",
        )
    for ax, (k, estimator) in zip(axes[0], kinds, strict=True):
        ax.axhspan(-0.005, 0.005, color="0.9")
        ax.axhline(0, **THEORY)
        ax.set(title=rf"$C^{{{k},\alpha}}$, {estimator}", xlabel=r"$\log_2 n$")
    axes[0, 0].set_ylabel("local slope minus theory")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside right center", fontsize="small")
    figure.suptitle(
        "Exact $L_2$ risk at the best bandwidth; grey is the margin.", fontsize="medium"
    )
    return figure
