"""Measure time, peak memory and accuracy beside other estimators. Nothing is cached."""

import os
import platform
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd
from tqdm import tqdm

from experiments.speed import measure, plan, plots
from experiments.speed.contenders import is_installed
from hte.study.cli import run_study
from hte.study.result import Result
from hte.study.settings import InputError, Settings
from hte.study.text import text_table

_BUDGET = 0.7  # seconds of repeats for one job in one round
_KERNELS = {"dense grids": ("HTE", 2), "sparse grids": ("HTE", 12), "trees": ("AdaptiveHTE", 2)}


def run(settings: Settings) -> Result:
    if settings.scheduler:
        raise InputError("the benchmark times this machine, so it takes no --scheduler")
    n, streamed, rounds, runs = settings.pick(
        quick=(10**4, 10**6, 1, 1), default=(10**6, 10**8, 3, 3), full=(10**6, 10**8, 8, 8)
    )
    peers, sweeps, ratios = plan.peers(n), plan.sweeps(n), plan.ratios(n)
    wanted = [job for ratio in ratios for job in (ratio.slow, ratio.fast)] + peers
    wanted += [job for jobs in sweeps.values() for job in jobs]
    missing = sorted({job.contender for job in wanted if not is_installed(job.contender)})
    jobs = [job for job in dict.fromkeys(wanted) if job.contender not in missing]
    results = _time_in_rounds(
        jobs, [job for r in ratios for job in (r.slow, r.fast)], rounds, settings.seed
    )

    def table(chosen: Sequence[measure.Job]) -> pd.DataFrame:
        return pd.DataFrame({**asdict(job), **results[job]} for job in chosen if job in results)

    goals = [
        ratio.row({job: result["seconds"] for job, result in results.items()}) for ratio in ratios
    ]
    memory = measure.in_fresh_process(measure.stream, streamed, settings.seed)["megabytes"]
    goals.append(plan.goal_row(f"MB to stream {streamed:,} points", memory, 1000, at_most=True))
    alone, paired = (measure.study_seconds(settings, workers, runs) for workers in (1, 2))
    goals.append(plan.goal_row("a study on 1 worker / on 2", alone / paired, 1.7, at_most=False))
    compiling = {name: measure.compile_seconds(*kernel) for name, kernel in _KERNELS.items()}
    machine = (
        f"{platform.processor() or platform.machine()}, {os.cpu_count()} cores, {platform.system()}"
    )
    return Result(
        name="speed",
        summary={
            "rows": table(jobs).to_dict("records"),
            "goals": goals,
            "compile_seconds": compiling,
            "missing": missing,
            "machine": machine,
        },
        measurements=table(jobs),
        plots={
            "error-against-time": plots.error_against_time(table(peers)),
            "cost": plots.cost({name: table(chosen) for name, chosen in sweeps.items()}),
        },
        text=_describe(table(peers), goals, compiling, missing, machine),
    )


def _time_in_rounds(
    jobs: Sequence[measure.Job], compared: Sequence[measure.Job], rounds: int, seed: int
) -> dict[measure.Job, dict[str, float]]:
    """Each job's best round. The compared jobs take turns, so a slow spell spoils no ratio."""
    results: dict[measure.Job, dict[str, float]] = {}
    again = [job for job in jobs if job in compared and job.contender not in measure.EXTRAPOLATED]
    for job in tqdm([*jobs, *again * (rounds - 1)], desc="timing", mininterval=5):
        result = measure.in_fresh_process(measure.time_job, job, seed, _BUDGET * (rounds > 1))
        results[job] = min(result, results.get(job, result), key=lambda r: r["seconds"])
    return results


def _describe(
    peers: pd.DataFrame,
    goals: Sequence[dict[str, Any]],
    compiling: dict[str, float],
    missing: Sequence[str],
    machine: str,
) -> str:
    lines = [
        [
            plots.label(row) + " *" * (row["contender"] in measure.EXTRAPOLATED),
            f"{row['seconds']:.3g}",
            f"{row['median_seconds']:.3g}",
            f"{row['megabytes']:.0f}",
            f"{row['MAE']:.5f}±{row['MAE_se']:.5f}",
        ]
        for _, row in peers.iterrows()
    ]
    outcome = {True: "met", False: "missed", None: "not installed"}
    ratios = [
        [
            g["name"],
            "" if g["value"] is None else f"{g['value']:,.1f}",
            f"at {'most' if g['at_most'] else 'least'} {g['goal']:g}",
            outcome[g["met"]],
        ]
        for g in goals
    ]
    sections = [
        f"Fit to {peers['n'].iloc[0]:,} points in the plane and score 10,000 ({machine})\n"
        + text_table(["", "best s", "median s", "extra MB", "MAE ± its s.e."], lines)
        + "\n  * timed on a few queries, and scaled up",
        text_table(["ratio of best times", "measured", "goal", ""], ratios),
        "Compiling, once, and not counted above: "
        + ", ".join(f"{name} {s:.1f} s" for name, s in compiling.items()),
        f'Not installed: {", ".join(missing)}. Add them with: pip install ".[bench]"'
        * bool(missing),
    ]
    return "\n\n".join(filter(None, sections))


def main(argv: Sequence[str] | None = None) -> int:
    return run_study("experiments.speed", __doc__, run, argv)


if __name__ == "__main__":
    raise SystemExit(main())
