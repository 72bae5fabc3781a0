"""The result of a study whose findings are checks."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from hte.study.result import Result
from theory_checks.verdicts import Check


@dataclass(frozen=True, kw_only=True)
class Outcome(Result):
    checks: Sequence[Check]

    def content(self) -> Mapping[str, Any]:
        return {"checks": [asdict(check) for check in self.checks]}
