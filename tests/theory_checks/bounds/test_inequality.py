import pandas as pd
import pytest

from theory_checks.bounds.inequality import always_holds, holds_with_probability

SUBJECT = {"claim": "", "paper_label": None, "case": {}}


@pytest.mark.parametrize(
    ("values", "trivial", "verdict"),
    [([0.5, 0.6], 2, "supported"), ([0.5, 1.1], 2, "refuted"), ([0.5, 0.6], 1, "vacuous")],
)
def test_one_violation_refutes_a_bound_without_exceptions(values, trivial, verdict):
    check = always_holds(pd.DataFrame({"value": values, "bound": 1.0}), trivial, **SUBJECT)
    assert check.verdict == verdict
    assert bool(check.refuted_by) == (verdict != "vacuous")


@pytest.mark.parametrize(
    ("chance", "verdict"),
    [((0, 1e-13), "supported"), ((0, 1e-9), "inconclusive"), ((1e-10, 1e-9), "refuted")],
)
def test_a_probability_of_one_in_a_trillion_is_resolved(chance, verdict):
    rows = pd.DataFrame({"value": [0.5, 0.6], "bound": 1.0})
    assert holds_with_probability(rows, chance, 1e-12, 2, **SUBJECT).verdict == verdict
