import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from theory_checks.covering import small_box
from theory_checks.paper import bounds


def test_a_small_box_refutes_the_bound_and_a_wide_one_cannot(settings):
    checks = small_box.CLAIM.run(settings).checks
    assert {(c.reading, c.verdict) for c in checks} == {
        ("as stated", "refuted"),
        ("repaired", "vacuous"),
    }
    plane = checks[1].details
    V = 288 * 0.02718**2
    assert plane["V"] == pytest.approx(V)
    eps = plane["bound_below_1_from_eps"] / 2
    assert plane["K"] * V * (4 * math.e) ** V * (1 / eps) ** (V - 1) < 1


@given(
    d=st.integers(1, 8), r=st.fractions(Fraction(1, 100), 5), h=st.fractions(Fraction(1, 100), 5)
)
def test_the_exact_index_is_the_printed_one_and_the_repair_keeps_it_large(d, r, h):
    index = bounds.union_index(d, float(r), float(h))
    assert math.sqrt(bounds.squared_union_index(d, r, h)) == pytest.approx(index)
    if bounds.covering_is_repaired(d, r, h):
        assert index - 1 > d * (d + 1)
