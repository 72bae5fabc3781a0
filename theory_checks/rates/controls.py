"""False claims, judged exactly as the theorems are. Each must be refuted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from theory_checks.claims.norms import Norm
from theory_checks.paper.rates import holder_rate
from theory_checks.rates.curves import Curves, Subject
from theory_checks.rates.laws.errors import Estimator, Source
from theory_checks.rates.scenarios import Scenario
from theory_checks.rates.theorems import slope_check
from theory_checks.verdicts import Check

_ROUGH = 0.5  # the alpha of every rough control: midway in its range


@dataclass(frozen=True)
class Control:
    """The claim that an estimator's error in a scenario falls at a rate which it cannot reach.

    Attributes
    ----------
    name : str
    scenario : Scenario
    estimator : "single" or "ensemble"
    rate : float
    source : Source
        The curve that is judged.
    """

    name: str
    scenario: Scenario
    estimator: Estimator
    rate: float
    source: Source = "judged"

    def subjects(self, norms: Sequence[Norm]) -> list[Subject]:
        """One for each of the ``norms`` that its scenario has: under a tail, L1 alone."""
        available = [norm for norm in norms if norm == "l1" or self.scenario.tail is None]
        return [Subject(self.scenario, self.estimator, norm) for norm in available]

    def check(self, subject: Subject, curves: Curves) -> Check:
        """Judge the claim on one of its subjects, from that subject's ``curves``."""
        check = slope_check(subject, curves, self.source, self.rate)
        claim = f"control-{self.name.replace(' ', '-')}"
        case = {"control": self.name, **check.case}
        return replace(check, claim=claim, reading="control", case=case, plot="controls")


def controls(d: int) -> list[Control]:
    """All the controls in ``d`` dimensions."""
    rough = holder_rate(_ROUGH, d)
    smooth = holder_rate(2, d)
    frozen = Scenario(d, 0, _ROUGH, design="fixed bandwidth")
    alone = Scenario(d, 1, 1.0, design="one histogram")
    heavy = Scenario(d, 0, _ROUGH, "polynomial")
    return [
        Control("fixed bandwidth", frozen, "single", rough),
        Control("single claimed fast", alone, "single", smooth),
        Control("rough density claimed smooth", Scenario(d, 0, _ROUGH), "ensemble", smooth),
        # It is given the best bandwidth, and so every chance.
        Control("heavy tail claimed compact", heavy, "single", rough, source="best"),
        # The logarithm that this theorem allows must not be enough to pass.
        Control("error that does not fall", replace(frozen, tail="exponential"), "single", rough),
    ]
