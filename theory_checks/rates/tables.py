"""What the rates command prints."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from hte.study.text import text_table
from theory_checks.claims.formatting import holder_class, tally, with_error
from theory_checks.rates.analysis import Curve
from theory_checks.verdicts import Check, combined

Key = TypeVar("Key", bound=Hashable)
_NORM_NAMES = {"l1": "L1", "l2": "L2", "sup": "sup"}
_INTRODUCTION = """\
How fast does the error fall? Each number is the slope of log error against
log n, ± its 95% interval: -0.25 means that 16 times the data halves the error.
C(k,a): a density with k derivatives, the last one Hölder with exponent a.
A theorem is supported if the slope is as steep as theory, within 0.025."""


def describe(curves: Sequence[Curve], agreements: Sequence[Check]) -> str:
    claims = [c for c in curves if not c.scenario.control]
    boxes = [c for c in claims if c.method == "simulation" and not c.scenario.tail]
    exact = [c for c in claims if c.method == "exact"]
    sections = [
        _INTRODUCTION,
        "At the best bandwidth for each n\n" + _by_norm(boxes, "best"),
        "At the theorem's bandwidth (against n / log n, as is every sup norm)\n"
        + _by_norm(boxes, "theorem"),
        _tails([c for c in claims if c.scenario.tail]),
        "Controls: false claims, which must be refuted\n"
        + _controls([c for c in curves if c.scenario.control and c.method == "simulation"]),
        _exact(exact, [c.check for c in curves if c.scenario.control and c.method == "exact"]),
        f"Simulated over exact risk: {min(c.measured for c in agreements):.3f} to "
        f"{max(c.measured for c in agreements):.3f}; agreement {_tally(agreements)}.",
        _undecided([c for c in curves if c.check.verdict == "inconclusive"]),
        "Supported is evidence, not proof.",
    ]
    return "\n\n".join(filter(None, sections))


def _groups(curves: Iterable[Curve], key: Callable[[Curve], Key]) -> dict[Key, list[Curve]]:
    groups: dict[Key, list[Curve]] = {}
    for curve in curves:
        groups.setdefault(key(curve), []).append(curve)
    return groups


def _row(group: Sequence[Curve]) -> list[str]:
    """The theory, the slopes and their joint verdict."""
    checks = [curve.check for curve in group]
    verdict = combined(check.verdict for check in checks)
    return [f"{checks[0].expected:.3f}", *map(with_error, checks), verdict]


def _by_norm(curves: Sequence[Curve], choice: str) -> str:
    groups = _groups((c for c in curves if c.bandwidth == choice), lambda c: c.scenario)
    norms = dict.fromkeys(_NORM_NAMES[c.norm] for c in curves)
    rows = [[holder_class(s.k, s.alpha), s.d, s.estimator, *_row(g)] for s, g in groups.items()]
    return text_table(["class", "d", "", "theory", *norms, "verdict"], rows, indent=1, gap=1)


def _tails(curves: Sequence[Curve]) -> str:
    if not curves:
        return ""
    groups = _groups(
        (c for c in curves if c.bandwidth == "theorem"),
        lambda c: (c.scenario.tail, holder_class(0, c.scenario.alpha), c.scenario.d),
    )
    rows = [[*key, *_row(group)] for key, group in sorted(groups.items())]
    header = ["tail", "class", "d", "theory", "single", "ensemble", "verdict"]
    best = _tally(c.check for c in curves if c.bandwidth == "best")
    return (
        "L1 over all of R^d, at the theorem's bandwidth\n"
        f"{text_table(header, rows, indent=1, gap=1)}\n At the best bandwidth: {best}."
    )


def _controls(curves: Sequence[Curve]) -> str:
    rows = [[c.scenario.control, c.scenario.d, _NORM_NAMES[c.norm], *_row([c])] for c in curves]
    return text_table(
        ["claim", "d", "norm", "claimed", "measured", "verdict"], rows, indent=1, gap=1
    )


def _exact(curves: Sequence[Curve], controls: Sequence[Check]) -> str:
    lines = ["Exact L2 risk for n = 2^30 to 2^40 (margin 0.005)"]
    for choice, name in (("best", "best"), ("theorem", "theorem's")):
        checks = [c.check for c in curves if c.bandwidth == choice]
        close = sum(abs(check.measured - check.expected) <= 0.005 for check in checks)
        lines.append(f" {name} bandwidth: {_tally(checks)}; {close} within 0.005 on both sides")
    return "\n".join([*lines, f" controls: {_tally(controls)}"])


def _tally(checks: Iterable[Check]) -> str:
    return tally(check.verdict for check in checks)


def _undecided(curves: Sequence[Curve]) -> str:
    rows = []
    for curve in curves:
        s, note = curve.scenario, curve.check.note
        what = f"{holder_class(s.k, s.alpha)} d={s.d} {s.estimator} {s.tail}".strip()
        remedy = note.partition(" would")[0] if "replicates" in note else "a larger n"
        rows.append([what, _NORM_NAMES[curve.norm], curve.bandwidth, remedy])
    header = ["inconclusive", "norm", "bandwidth", "would be decided by"]
    return text_table(header, rows, indent=1) if rows else ""
