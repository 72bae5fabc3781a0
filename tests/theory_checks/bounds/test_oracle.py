import pytest

from theory_checks.bounds import oracle
from theory_checks.bounds.inequality import first_size

SUPPORTED = {"supported"}
REFUTED = {"refuted"}


def test_the_oracle_inequalities_hold_and_shrunken_ones_do_not(verdicts, plant):
    claims, found = ("oracle-l1", "oracle-sup", "oracle-ensemble-sup"), verdicts(oracle)
    assert all(found(claim, d=1, n=2**17) == SUPPORTED for claim in claims)
    assert all(found(claim, d=2) == {"vacuous"} for claim in claims)
    plant.scaled_bound("l1_estimation", 0.005)
    plant.scaled_bound("sup_estimation", 0.02)
    found = verdicts(oracle)
    assert all(found(claim, d=1) == REFUTED for claim in claims)


def test_the_l1_bound_bites_where_a_calculation_by_hand_says():
    sizes = [first_size(lambda n, d=d: oracle.bound("l1", d, n) < 2) for d in (1, 2)]
    assert sizes == pytest.approx([8e4, 7e9], rel=0.1)
