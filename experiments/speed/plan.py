"""What is timed, and the ratios that the timings are compared by."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from experiments.speed.measure import Job


@dataclass(frozen=True)
class Ratio:
    """The time of ``slow`` over that of ``fast``, to be at least (or at most) ``goal``."""

    name: str
    slow: Job
    fast: Job
    goal: float
    at_most: bool = False
    factor: float = 1.0

    def row(self, seconds: Mapping[Job, float]) -> dict[str, Any]:
        known = self.slow in seconds and self.fast in seconds
        value = self.factor * seconds[self.slow] / seconds[self.fast] if known else None
        return goal_row(self.name, value, self.goal, at_most=self.at_most)


def goal_row(name: str, value: float | None, goal: float, *, at_most: bool) -> dict[str, Any]:
    met = None if value is None else value <= goal if at_most else value >= goal
    return {"name": name, "value": value, "goal": goal, "at_most": at_most, "met": met}


def peers(n: int) -> list[Job]:
    others = ("scipy gaussian_kde", "sklearn KernelDensity", "KDEpy FFTKDE", "mlpack tree")
    return [
        Job("HTE", n),
        Job("HTE", n, threads=2),
        Job("fast-histogram ensemble", n),
        Job("HTE", n, T=10),
        Job("AdaptiveHTE", n, T=10),
        *(Job(name, n, T=1) for name in others),
    ]


def sweeps(n: int) -> dict[str, list[Job]]:
    """Jobs that vary one of n, d and T."""
    return {
        "n": [Job("HTE", size) for size in (n // 100, n // 10, n, 10 * n)]
        + [Job("AdaptiveHTE", size, T=10) for size in (n // 100, n // 10, n)],
        "d": [
            Job(name, n // 100, d)
            for name in ("HTE", "AdaptiveHTE")
            for d in (1, 2, 4, 8, 16, 32, 64)
        ],
        "T": [
            Job(name, n // 100, T=T) for name in ("HTE", "AdaptiveHTE") for T in (1, 10, 100, 1000)
        ],
    }


def ratios(n: int) -> list[Ratio]:
    one, two, copy = peers(n)[:3]
    trees = [Job("AdaptiveHTE", size, T=10) for size in (n, n // 10)]
    return [
        Ratio("fast-histogram ensemble / HTE, 1 thread", copy, one, 6),
        Ratio("fast-histogram ensemble / HTE, 2 threads", copy, two, 10),
        Ratio("FFTKDE / HTE, 2 threads", Job("KDEpy FFTKDE", n, T=1), two, 1),
        Ratio("gaussian_kde / HTE, 1 thread", Job("scipy gaussian_kde", n, T=1), one, 300),
        Ratio(
            "NumPy sort and search / HTE, d=8",
            Job("NumPy sort and search", n // 10, 8),
            Job("HTE", n // 10, 8),
            4,
        ),
        Ratio(
            "mlpack tree / one AdaptiveHTE tree",
            Job("mlpack tree", 2000, T=1),
            Job("AdaptiveHTE", 2000),
            3,
            factor=100,
        ),
        Ratio("HTE, 10 times the data", Job("HTE", 10 * n), one, 12, at_most=True),
        Ratio("AdaptiveHTE, 10 times the data", trees[0], trees[1], 15, at_most=True),
    ]
