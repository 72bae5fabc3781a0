"""``report.html``: the ledger, then the evidence for each statement."""

import base64
import math
import struct
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape

from hte.study.fingerprint import versions
from hte.study.pages import page, paragraphs, resource
from hte.study.settings import Settings
from theory_checks.claims.formatting import case_text, tally
from theory_checks.claims.outcome import Outcome
from theory_checks.ledger.entries import RULE, Entry, controls_line
from theory_checks.verdicts import Check

_TITLE = "Histogram transform ensembles: a verdict on every statement"
_NOTATION = r"""
$f_{D,H}$ is the histogram of the sample on the cells of a transform $H$, and $f_{P,H}$ that of the
true distribution; $E$ in place of $H$ averages $T$ of them. Bin widths lie between $c_0h$ and $h$,
$B_r$ is the box $[-r,r]^d$, and $c_L$ is the Hölder constant. C(k,a) is the class $C^{k,\alpha}$.
Intervals are at 95%. A vacuous bound is true, but weaker than the trivial one at that size.
"""
_SHOWN_OPEN = 14
_MOST_PLOTS = 3


class _Plots:
    """Each picture is embedded once, however many statements show it."""

    def __init__(self, settings: Settings) -> None:
        self._out = settings.out
        self._symbols: dict[str, str] = {}

    def show(self, study: str, name: str) -> str:
        png = (self._out / study / f"{name}.png").read_bytes()
        (width, height), key = struct.unpack(">II", png[16:24]), f"plot-{study}-{name}"
        source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
        self._symbols[key] = (
            f'<image id="{key}" width="{width}" height="{height}" href="{source}"/>'
        )
        return (
            f'<svg class="plot" role="img" aria-label="{study}: {name}" viewBox="0 0 {width} '
            f'{height}"'
            f' style="max-width:{width * 0.045:.0f}rem"><use href="#{key}"/></svg>'
        )

    def definitions(self) -> str:
        return (
            '<svg width="0" height="0" aria-hidden="true"><defs>'
            f"{''.join(self._symbols.values())}</defs></svg>"
        )


def render(entries: Sequence[Entry], outcomes: Sequence[Outcome], settings: Settings) -> str:
    """The page. The outcomes must have been saved, since their plots are read from disk."""
    plots = _Plots(settings)
    rows = [
        [
            e.kind,
            f'<a href="#{escape(e.label)}">{escape(e.name)}</a>',
            _badge(e.as_stated),
            _badge(e.repaired),
            tally(e.verdicts),
        ]
        for e in entries
    ]
    software = ", ".join(f"{name} {version}" for name, version in versions().items())
    body = [
        f"<h1>{_TITLE}</h1>",
        "<p>Checks of Hanyuan Hang, <i>Histogram Transform Ensembles for Density Estimation</i> "
        f"(arXiv:1911.11581). Of its {len(entries)} statements, as printed: "
        f"{tally(e.as_stated for e in entries)}.</p>",
        _table(["", "statement", "as stated", "repaired", "checks as stated"], rows),
        f"<p>{RULE} {controls_line(outcomes)}</p>{paragraphs(_NOTATION)}",
        *(_statement(entry, plots, settings) for entry in entries),
        *(_supporting(outcome, plots) for outcome in outcomes),
        f'<section class="quiet">Made by <code>{escape(settings.command)}</code> with '
        f"{escape(software)}.</section>",
    ]
    return page(
        _TITLE,
        "\n".join([*body, plots.definitions()]),
        resource("theory_checks.ledger", "report.css"),
    )


def _statement(entry: Entry, plots: _Plots, settings: Settings) -> str:
    verdicts = f"As stated: {_badge(entry.as_stated)}"
    verdicts += f" Repaired: {_badge(entry.repaired)}" if entry.repaired else ""
    # Counterexamples first, and then the plots that show the most checks.
    weights = Counter[tuple[str, str]]()
    for study, check in entry.evidence:
        weights[study, check.plot] += (
            100 if check.verdict == "refuted" else 1 if check.method == "simulation" else 0
        )
    flags = f"--preset {settings.preset} --seed {settings.seed}"
    commands = dict.fromkeys(
        f"python -m theory_checks.{study} {flags}\n" for study, _ in entry.evidence
    )
    return "\n".join(
        [
            f'<section id="{escape(entry.label)}"><h2>{entry.kind}: {escape(entry.name)}</h2>',
            f'<p>{verdicts} <span class="quiet">LaTeX label <code>{escape(entry.label)}</code>'
            "</span></p>",
            f"<h3>Claim</h3>{paragraphs(entry.claim)}<h3>Check</h3>{paragraphs(entry.design)}",
            f"<h3>Repair</h3>{paragraphs(entry.repair)}" if entry.repair else "",
            *(plots.show(*key) for key, _ in weights.most_common(_MOST_PLOTS)),
            _numbers([check for _, check in entry.evidence]),
            f"<h3>Reproduce</h3><pre>{''.join(commands)}</pre></section>",
        ]
    )


def _supporting(outcome: Outcome, plots: _Plots) -> str:
    checks = [check for check in outcome.checks if check.paper_label is None]
    shown = (plots.show(outcome.name, name) for name in dict.fromkeys(c.plot for c in checks))
    title = f"Controls and supporting checks: {outcome.name}"
    return f"<section><h2>{title}</h2>{''.join(shown)}{_numbers(checks, named=True)}</section>"


def _numbers(checks: Sequence[Check], *, named: bool = False) -> str:
    rows = [
        [
            escape(f"{check.claim}: " * named + case_text(check)),
            f"{check.reading}, {check.method}",
            escape(check.quantity),
            _number(check.expected),
            f'<span class="unbroken">{_number(check.measured)} '
            f"[{', '.join(map(_number, check.interval))}]</span>",
            _badge(check.verdict) + " sharp" * check.sharp,
            escape("; ".join(filter(None, [_details(check), check.note]))),
        ]
        for check in sorted(checks, key=lambda check: check.verdict != "refuted")
    ]
    table = _table(["case", "reading", "quantity", "claim", "measured", "verdict", "remarks"], rows)
    is_open = " open" * (
        len(checks) <= _SHOWN_OPEN or (not named and any(c.verdict == "refuted" for c in checks))
    )
    return (
        f"<details{is_open}><summary>The numbers: {len(checks)} checks</summary>{table}</details>"
    )


def _details(check: Check) -> str:
    def value(item: float | Sequence[float]) -> str:
        return f"[{', '.join(map(_number, item))}]" if isinstance(item, Sequence) else _number(item)

    return ", ".join(
        f"{name.replace('_', ' ')} {value(item)}" for name, item in check.details.items()
    )


def _number(value: float) -> str:
    return "none" if math.isnan(value) else f"{value:.4g}".replace("-", "−")


def _badge(verdict: str | None) -> str:
    return f'<span class="verdict {verdict}">{verdict}</span>' if verdict else ""


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>\n" for row in rows)
    return f'<div class="wide"><table><tr>{head}</tr>\n{body}</table></div>'
