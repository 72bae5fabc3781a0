import pandas as pd
import pytest

from theory_checks.covering.exponent import exponent, exponent_check
from theory_checks.covering.nets import EPSILONS, NET_SHARE
from theory_checks.verdicts import at_most

SETS = 2**13


def planted(power, sample=SETS):
    """Counts that so many sets could give, for a class with this exponent."""
    true = (1.2 / EPSILONS) ** power
    counts = {"net": 1 / (1 / true + 1 / sample), "net_of_half": 1 / (1 / true + 2 / sample)}
    rows = pd.DataFrame({"eps": EPSILONS, **counts, "sets": SETS})
    rows = rows[rows["net"] <= SETS / NET_SHARE]
    return pd.concat(
        rows.assign(replicate=r, net=rows["net"] * rows["eps"] ** (0.001 * r)) for r in range(3)
    )


def verdict(rows, limit):
    return exponent_check(at_most, rows, limit, claim="", paper_label=None, case={}).verdict


@pytest.mark.parametrize(
    ("power", "limit", "expected"),
    [(2, 3, "supported"), (4, 3, "refuted"), (6, 5, "refuted"), (2, 71, "vacuous")],
)
def test_an_exponent_above_the_limit_is_refuted_if_the_sample_could_show_it(power, limit, expected):
    assert verdict(planted(power), limit) == expected


def test_the_saturated_range_is_left_out():
    assert exponent(planted(2, sample=2000))[0] == pytest.approx(2, abs=0.2)
    assert verdict(planted(2, sample=12), 3) == "inconclusive"
