"""The benchmark's results in words and tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from experiments.speed.contenders import CONTENDERS
from experiments.speed.measure import QUERIES
from experiments.speed.plan import Goal
from hte.study.text import text_table


def label(row: pd.Series) -> str:
    """Name a job: its contender, with whatever sets the job apart.

    Parameters
    ----------
    row : Series
        With the fields of a ``Job``.

    Returns
    -------
    str
        For instance "HTE, T=100, 2 threads".
    """
    parts = [row["contender"]]
    if CONTENDERS[row["contender"]].is_ours:
        parts.append(f"T={row['T']}")
    if row["threads"] > 1:
        parts.append(f"{row['threads']} threads")
    return ", ".join(parts)


def describe(
    peers: pd.DataFrame,
    goals: Sequence[Goal],
    compiling: Mapping[str, float],
    missing: Sequence[str],
    machine: str,
) -> str:
    """Write what the command prints.

    Parameters
    ----------
    peers : DataFrame
        A row for each job on the common task, with the fields of ``Job`` and ``Timing``.
    goals : sequence of Goal
    compiling : mapping
        The seconds that each kernel takes to compile.
    missing : sequence of str
        The contenders that are not installed.
    machine : str

    Returns
    -------
    str
    """
    compile_times = ", ".join(f"{name} {seconds:.1f} s" for name, seconds in compiling.items())
    sections = [
        _peer_table(peers, machine),
        text_table(["ratio of best times", "measured", "goal", ""], map(_goal_cells, goals)),
        f"Compiling, once, and not counted above: {compile_times}",
    ]
    if missing:
        names = ", ".join(missing)
        sections.append(f'Not installed: {names}. Add them with: pip install ".[bench]"')
    return "\n\n".join(sections)


def _peer_table(peers: pd.DataFrame, machine: str) -> str:
    n = peers["n"].iloc[0]
    title = f"Fit to {n:,} points in the plane and score {QUERIES:,} ({machine})"
    header = ["", "best s", "median s", "extra MB", "MAE ± its s.e."]
    lines = [_peer_cells(row) for _, row in peers.iterrows()]
    footnote = "  * timed on a few queries, and scaled up"
    return "\n".join([title, text_table(header, lines), footnote])


def _peer_cells(row: pd.Series) -> list[str]:
    name = label(row)
    if CONTENDERS[row["contender"]].is_extrapolated:
        name += " *"
    return [
        name,
        f"{row['seconds']:.3g}",
        f"{row['median_seconds']:.3g}",
        f"{row['megabytes']:.0f}",
        f"{row['MAE']:.5f}±{row['MAE_se']:.5f}",
    ]


def _goal_cells(goal: Goal) -> list[str]:
    direction = "at most" if goal["at_most"] else "at least"
    target = f"{direction} {goal['goal']:g}"
    if goal["value"] is None:
        return [goal["name"], "", target, "not installed"]
    outcome = "met" if goal["met"] else "missed"
    return [goal["name"], f"{goal['value']:,.1f}", target, outcome]
