"""What a check records, and the rules that turn an interval into a verdict."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

Verdict = Literal["supported", "refuted", "inconclusive", "vacuous"]
Reading = Literal["as stated", "repaired", "control"]
Method = Literal["simulation", "exact", "certificate"]
Interval = tuple[float, float]
Estimate = tuple[float, Interval]

#: How far a slope may lie from theory and still count as agreeing with it.
SLOPE_MARGIN = {"simulation": 0.025, "exact": 0.005}


@dataclass(frozen=True, kw_only=True)
class Check:
    """One entry of ``checks`` in ``summary.json``.

    ``note`` is a sentence for the reader: what would decide an inconclusive check, or from which
    n a vacuous bound says something. ``plot`` names the figure that shows the check, and
    ``details`` holds further numbers, such as the two sides of an inequality.
    """

    claim: str
    paper_label: str | None
    reading: Reading
    method: Method
    case: Mapping[str, Any]
    quantity: str
    expected: float
    measured: float
    interval: Interval
    verdict: Verdict
    sharp: bool = False
    note: str = ""
    plot: str = ""
    details: Mapping[str, Any] = field(default_factory=dict)


def at_most(interval: Interval, limit: float, margin: float = 0.0) -> Verdict:
    """Verdict on the claim that a quantity is at most ``limit``."""
    if interval[1] <= limit + margin:
        return "supported"
    return "refuted" if interval[0] > limit + margin else "inconclusive"


def at_least(interval: Interval, limit: float, margin: float = 0.0) -> Verdict:
    """Verdict on the claim that a quantity is at least ``limit``."""
    return at_most((-interval[1], -interval[0]), -limit, margin)


def equal_to(interval: Interval, value: float, margin: float) -> Verdict:
    """Verdict on the claim that a quantity lies within ``margin`` of ``value``."""
    sides = {at_most(interval, value, margin), at_least(interval, value, margin)}
    if "refuted" in sides:
        return "refuted"
    return "supported" if sides == {"supported"} else "inconclusive"


def judge(
    rule: Callable[[Interval, float, float], Verdict],
    estimate: Estimate,
    expected: float,
    margin: float,
    *,
    replicates: int = 0,
    **fields: Any,
) -> Check:
    """Apply ``rule`` to an estimate, which is simulated if it has replicates and else exact."""
    measured, interval = estimate
    verdict = rule(interval, expected, margin)
    if verdict == "inconclusive":
        limits = (expected - margin, expected + margin)
        threshold = limits if rule is equal_to else limits[rule is at_most]
        fields["note"] = (
            what_would_decide(interval, threshold, replicates)
            if replicates
            else "the curve still bends; only a larger n would decide"
        )
    return Check(
        **{"reading": "as stated", "method": "simulation" if replicates else "exact", **fields},
        expected=expected,
        measured=measured,
        interval=interval,
        verdict=verdict,
        sharp=equal_to(interval, expected, margin) == "supported",
    )


def what_would_decide(interval: Interval, thresholds: Interval | float, replicates: int) -> str:
    """The note of an inconclusive simulation: replicates that would clear the nearest threshold."""
    centre, half_width = (interval[0] + interval[1]) / 2, (interval[1] - interval[0]) / 2
    limits = thresholds if isinstance(thresholds, tuple) else (thresholds,)
    distance = min(abs(centre - limit) for limit in limits)
    if not half_width < 30 * distance:
        return "the estimate sits on the threshold; only a larger n would decide"
    needed = max(math.ceil(replicates * (half_width / distance) ** 2), replicates + 1)
    return f"about {needed} replicates would decide (this run: {replicates})"


def combined(verdicts: Iterable[Verdict]) -> Verdict:
    """One verdict for a claim with several checks: the least favourable of those that bite."""
    found = set(verdicts)
    order: tuple[Verdict, ...] = ("refuted", "inconclusive", "supported", "vacuous")
    return next((verdict for verdict in order if verdict in found), "inconclusive")
