"""The estimators compared on a user's table, and a picture of the fitted density."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from experiments.reading import NumericTable
from experiments.real.measure import TEST_SHARE, Case, standardised
from experiments.summaries import summarise
from hte import AutoHTE
from hte.arrays import Array
from hte.study.files import csv_text
from hte.study.plots import COLORS, subplots
from hte.study.result import Result
from hte.study.runner import run_replicates
from hte.study.settings import InputError, Settings
from hte.study.text import text_table

FEWEST_ROWS, MOST_COLUMNS = 10, 64
_COMPARED_ROWS = 20_000  # the kernel estimate costs the square of this
_ROUNDED = 0.9  # a column with fewer distinct values per row than this is taken as rounded
_PLOTTED_COLUMNS, _DRAWS = 4, 400_000


def run(settings: Settings, name: str, table: NumericTable) -> Result:
    values, notes, rng = table.values, list(table.notes), np.random.default_rng(settings.seed)
    n, d = values.shape
    if (distinct := len(np.unique(values, axis=0))) < FEWEST_ROWS:
        raise InputError(
            f"{name} has {distinct} distinct usable rows; at least {FEWEST_ROWS} are needed"
        )
    if d > MOST_COLUMNS:
        raise InputError(
            f"{name} has {d} numeric columns; choose at most {MOST_COLUMNS} with --columns"
        )
    values = unround(values, table.names, rng, notes)
    if n > _COMPARED_ROWS:
        values = rng.permutation(values)[:_COMPARED_ROWS]
        notes.append(f"Used a random {_COMPARED_ROWS:,} of the rows, to keep the comparison quick.")
    runs = settings.pick(quick=2, default=5, full=20)
    measured = run_replicates(
        standardised, [Case.of("own", d, values)], runs, settings, label="comparing"
    )
    rows = sorted(summarise(measured), key=lambda row: (np.isnan(row["mean"]), row["mean"]))
    failed = measured[measured["problem"] != ""].groupby("method")["problem"]
    problems = [
        f"{method} failed on {len(why)} of {runs} splits: {why.iloc[0]}" for method, why in failed
    ]
    lines = [
        [r["method"], f"{r['mean']:.4f}", f"{r['se']:.4f}"] for r in rows if np.isfinite(r["mean"])
    ]
    model = AutoHTE(random_state=rng).fit(values)
    text = [
        "\n".join([f"Read {n} rows of {d} columns: {', '.join(table.names)}", *notes]),
        f"ANLL on a held-out {TEST_SHARE:.0%} over {runs} splits; lower is better\n"
        + "\n".join([text_table(["method", "ANLL", "standard error"], lines), *problems]),
        f"What AutoHTE chose on all the rows\n{model.choices_.round(3).to_string(index=False)}",
    ]
    return Result(
        name="real",
        summary={
            "rows": rows,
            "file": name,
            "columns": table.names,
            "rows_read": n,
            "notes": notes,
        },
        measurements=measured.drop(columns="digest").assign(dataset=name),
        plots={"density": plot(model, values, table.names, rng)},
        text="\n\n".join(text),
        files={"choices.csv": csv_text(model.choices_)},
    )


def unround(
    values: Array, names: Sequence[str], rng: np.random.Generator, notes: list[str]
) -> Array:
    """Spread each rounded value over its rounding interval, and copies of a row alike.

    Otherwise bins narrower than the rounding earn any likelihood they like, by piling mass on the
    few values that can be recorded.
    """
    rows, copies = np.unique(values, axis=0, return_inverse=True)
    for name, column in zip(names, rows.T, strict=True):
        levels = np.unique(column)
        if len(levels) < _ROUNDED * len(column):
            step = np.median(np.diff(levels))
            column += rng.uniform(-step / 2, step / 2, len(column))
            notes.append(
                f"Column {name!r} is rounded: spread each value over a width of {step:.3g}."
            )
    return rows[copies]


def plot(model: AutoHTE, values: Array, names: Sequence[str], rng: np.random.Generator) -> Figure:
    """The fitted density's margins, from exact draws: one column on the diagonal, two below it."""
    d, draws = min(len(names), _PLOTTED_COLUMNS), model.sample(_DRAWS, rng)
    low, high = np.quantile(values, [0.002, 0.998], axis=0)
    pad = 0.08 * np.where(high > low, high - low, np.ptp(values, axis=0))
    edges = np.linspace(low - pad, high + pad, 61).T
    figure, axes = subplots(d, d, panel=(5.0, 3.4) if d == 1 else (2.7, 2.4))
    for (i, j), ax in np.ndenumerate(axes):
        if j > i:
            ax.set_axis_off()
            continue
        if i == j:
            width = edges[j, 1] - edges[j, 0]
            data = np.histogram(values[:, j], edges[j, ::2])[0] / len(values) / (2 * width)
            ax.stairs(data, edges[j, ::2], fill=True, color="0.85", label="data")
            fitted = np.histogram(draws[:, j], edges[j])[0] / _DRAWS / width
            ax.plot(edges[j, 1:] - width / 2, fitted, color=COLORS["AutoHTE"], label="AutoHTE")
        else:
            counts = np.histogram2d(draws[:, i], draws[:, j], (edges[i], edges[j]))[0]
            ax.pcolormesh(edges[j], edges[i], np.sqrt(counts), cmap="RdPu", rasterized=True)
            ax.plot(values[:400, j], values[:400, i], ".", color="0.1", markersize=1)
            ax.set_ylim(edges[i, 0], edges[i, -1])
        ax.set_xlim(edges[j, 0], edges[j, -1])
        ax.set_xlabel(names[j][:30], parse_math=False)  # a name with $ signs is not a formula
        ax.set_ylabel("density" if i == j else names[i][:30], parse_math=False)
    axes[0, 0].legend(fontsize="small")
    figure.suptitle("The fitted density" + (f": the first {d} columns" if d < len(names) else ""))
    return figure
