"""The ledger: each statement with its checks and its verdicts."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from hte.study.pages import resource
from hte.study.text import text_table
from theory_checks.claims.outcome import Outcome
from theory_checks.verdicts import Check, Verdict, combined

_SHORT = {"Theorem": "Thm", "Proposition": "Prop", "Lemma": "Lemma"}
RULE = (
    "One refuted check refutes a statement. Otherwise each of its parts needs more\n"
    "supported checks than inconclusive ones. Supported is evidence, not proof."
)


@dataclass(frozen=True)
class Entry:
    """``evidence`` pairs each check with the name of the study that made it."""

    label: str
    kind: str
    name: str
    claim: str
    design: str
    evidence: Sequence[tuple[str, Check]]
    repair: str = ""

    def checks(self, reading: str) -> list[Check]:
        return [check for _, check in self.evidence if check.reading == reading]

    @property
    def as_stated(self) -> Verdict:
        return statement_verdict(self.checks("as stated"))

    @property
    def repaired(self) -> Verdict | None:
        """None without a repair. Parts that the repair leaves alone still count."""
        repaired = self.checks("repaired")
        changed = {check.claim for check in repaired}
        untouched = [check for check in self.checks("as stated") if check.claim not in changed]
        return statement_verdict(repaired + untouched) if repaired else None

    @property
    def verdicts(self) -> list[Verdict]:
        return [check.verdict for check in self.checks("as stated")]


def statement_verdict(checks: Sequence[Check]) -> Verdict:
    """``RULE``. Among dozens of 95% intervals some always straddle a threshold, hence the vote."""
    parts: list[Verdict] = []
    for claim in {check.claim for check in checks}:
        verdicts = [check.verdict for check in checks if check.claim == claim]
        outvoted = verdicts.count("supported") > verdicts.count("inconclusive")
        parts.append(combined(v for v in verdicts if not (outvoted and v == "inconclusive")))
    return combined(parts)


def ledger(outcomes: Sequence[Outcome]) -> list[Entry]:
    evidence = [(outcome.name, check) for outcome in outcomes for check in outcome.checks]
    return [
        Entry(
            **statement,
            evidence=[pair for pair in evidence if pair[1].paper_label == statement["label"]],
        )
        for statement in tomllib.loads(resource("theory_checks.paper", "statements.toml"))[
            "statement"
        ]
    ]


def describe(entries: Sequence[Entry], outcomes: Sequence[Outcome]) -> str:
    rows = [
        [
            _SHORT[e.kind],
            e.name,
            e.as_stated,
            e.repaired or "",
            "/".join(str(e.verdicts.count(verdict)) for verdict in get_args(Verdict)),
        ]
        for e in entries
    ]
    table = text_table(["", "statement", "as stated", "repaired", "checks*"], rows, indent=0)
    table += f"\n* as stated: {' / '.join(get_args(Verdict))}"
    return f"{table}\n\n{controls_line(outcomes)}\n{RULE}"


def controls_line(outcomes: Sequence[Outcome]) -> str:
    controls = [c.verdict for outcome in outcomes for c in outcome.checks if c.reading == "control"]
    return (
        f"Controls, which are false on purpose: {controls.count('refuted')} of "
        f"{len(controls)} refuted."
    )
