"""A comparison table, in each of the forms that people want it."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.figure import Figure

from experiments.summaries import Row
from hte.study.files import csv_text
from hte.study.plots import COLORS, THEORY, subplots
from hte.study.text import text_table

_MARKS = {"agrees": "=", "lower": "<", "higher": ">"}
LEGEND = (
    "Mean (standard deviation) over runs; lower is better. Beside the paper's figure: = agrees,\n"
    "within its standard deviation plus two of our standard errors; < ours is lower; > higher."
)


@dataclass(frozen=True)
class Table:
    """A line for each data set and dimension, with the paper's line beneath where it has one."""

    title: str
    rows: Sequence[Row]

    def grid(self) -> list[list[str]]:
        frame = pd.DataFrame(self.rows)
        extra = ["entropy"] if "entropy" in frame else []
        lines = [["data", "d", "", *frame["method"].unique(), *extra]]
        for (dataset, d), group in frame.groupby(["dataset", "d"], sort=False):
            records = group.to_dict("records")
            ours = [_number(row["mean"], row["sd"]) for row in records]
            lines.append([dataset, str(d), "ours", *ours, *(f"{records[0][e]:.3f}" for e in extra)])
            if group["paper"].notna().any():
                lines.append(["", "", "paper", *map(_paper_cell, records), *[""] * len(extra)])
        return lines

    @property
    def caption(self) -> str:
        return f"{self.title}, {self.rows[0]['runs']} runs"

    def text(self) -> str:
        header, *body = self.grid()
        return f"{self.caption}\n{text_table(header, body, indent=1)}"

    def markdown(self) -> str:
        header, *body = self.grid()
        lines = (f"| {' | '.join(line)} |" for line in (header, ["---"] * len(header), *body))
        return f"**{self.caption}**\n\n" + "\n".join(lines) + "\n"

    def latex(self) -> str:
        header, *body = self.grid()
        cells = [
            [f"${cell}$".replace(" ", r"\ ") if "." in cell else cell for cell in line]
            for line in body
        ]
        return "\n".join(
            [
                r"\begin{table}\centering\small",
                rf"\caption{{{self.caption}}}",
                rf"\begin{{tabular}}{{lrl{'l' * (len(header) - 3)}}}\toprule",
                " & ".join(header) + r" \\ \midrule",
                *(" & ".join(line) + r" \\" for line in cells),
                r"\bottomrule\end{tabular}\end{table}",
                "",
            ]
        )

    def picture(self) -> Figure:
        """The table as a figure, ruled like the paper's."""
        lines = self.grid()
        figure, ((ax,),) = subplots(panel=(7.6, 0.9 + 0.19 * len(lines)))
        widths = [max(len(line[j]) for line in lines) + 2 for j in range(len(lines[0]))]
        for i, line in enumerate(lines):
            for j, cell in enumerate(line):
                color = "0.4" if line[2] == "paper" else "black"
                ax.text(
                    sum(widths[:j]), i, cell.replace("-", "−"), va="center", size=8, color=color
                )
        for y, weight in ((-0.7, 1.0), (0.5, 0.5), (len(lines) - 0.3, 1.0)):
            ax.axhline(y, color="black", linewidth=weight)
        ax.set(xlim=(0, sum(widths)), ylim=(len(lines), -1), title=self.caption)
        ax.set_axis_off()
        figure.supxlabel(LEGEND, fontsize=7)
        return figure


def table_files(stem: str, tables: Sequence[Table]) -> dict[str, str]:
    frame = pd.DataFrame({"table": table.title, **row} for table in tables for row in table.rows)
    return {
        f"{stem}.md": "\n".join([*(table.markdown() for table in tables), LEGEND, ""]),
        f"{stem}.tex": "\n".join(table.latex() for table in tables),
        f"{stem}.csv": csv_text(frame),
    }


def advantage_plot(measurements: pd.DataFrame, title: str) -> Figure:
    """Each method's ANLL minus the kernel estimate's on the same runs."""
    wide = measurements.pivot_table(
        "ANLL", ["dataset", "d", "replicate"], "method", sort=False
    ).sort_index()
    gaps = wide.drop(columns="KDE").sub(wide["KDE"], axis=0).groupby(["dataset", "d"], sort=False)
    mean, half = gaps.mean(), 2 * gaps.sem()
    figure, ((ax,),) = subplots(panel=(6.0, 1.3 + 0.27 * len(mean)))
    if mean.abs().max(axis=None) > 2:  # a few large gaps must not hide the small ones
        ax.set_xscale("symlog", linthresh=0.1)
        ax.xaxis.set_major_formatter("{x:g}")
    for row in range(0, len(mean), 2):
        ax.axhspan(row - 0.5, row + 0.5, color="0.95", zorder=0)
    for i, method in enumerate(mean):
        places = [row + 0.22 * (i - 1) for row in range(len(mean))]
        ax.errorbar(
            mean[method],
            places,
            xerr=half[method],
            fmt="os^"[i],
            color=COLORS[method],
            label=method,
        )
    ax.axvline(0, **THEORY, label="KDE")
    ax.set_yticks(range(len(mean)), [f"{dataset}, $d={d}$" for dataset, d in mean.index])
    ax.invert_yaxis()
    ax.set(xlabel="ANLL minus KDE's, ± 2 standard errors (left is better)", title=title)
    figure.legend(loc="outside right center")
    return figure


def _number(mean: float, sd: float) -> str:
    digits = 4 if abs(mean) < 0.1 else 3
    return f"{mean:.{digits}f} ({sd:.{digits}f})"


def _paper_cell(row: Row) -> str:
    return (
        ""
        if pd.isna(row["paper"])
        else f"{_number(row['paper'], row['paper_sd'])} {_MARKS[row['agreement']]}"
    )
