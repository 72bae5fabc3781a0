import numpy as np
import pandas as pd
import pytest

from theory_checks.bounds.inequality import inequality_check


@pytest.mark.parametrize(
    ("violations", "allowed", "verdict"),
    [
        (0, 0.001, "supported"),
        (4, 0.001, "inconclusive"),
        (30, 0.001, "refuted"),
        (1, 0, "refuted"),
    ],
)
def test_violations_are_judged_by_a_binomial_interval(violations, allowed, verdict):
    rows = pd.DataFrame({"value": np.where(np.arange(200) < violations, 1.5, 0.5), "bound": 1.0})
    check = inequality_check(
        rows, allowed=allowed, trivial=2, informative_from=1, claim="", paper_label=None, case={}
    )
    assert check.verdict == verdict
    if not violations:
        assert check.interval[1] == pytest.approx(1 - 0.025 ** (1 / 200))
