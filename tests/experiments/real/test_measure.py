import numpy as np
import pytest
from scipy import stats

from experiments.methods import Scored
from experiments.real import measure
from experiments.real.measure import Case, standardised

X = np.random.default_rng(0).normal(size=(300, 2))


def test_copies_of_a_row_neither_flatter_nor_mislead_any_method():
    rows = standardised(Case.of("own", 2, np.repeat(X, 3, axis=0)), np.random.default_rng(0))
    entropy = 2 * stats.norm.entropy()
    assert [row["ANLL"] for row in rows] == pytest.approx([entropy] * len(rows), abs=0.4)


def test_no_floor_hides_the_methods_in_40_dimensions():
    rng = np.random.default_rng(0)
    rows = standardised(Case.of("own", 40, rng.normal(size=(300, 40))), rng)
    scores = np.sort([row["ANLL"] for row in rows])
    assert scores[0] > 40 * stats.norm.entropy()
    assert np.diff(scores).min() > 0.5


@pytest.mark.parametrize("misses", [0, 6, 31])
def test_a_density_of_0_is_counted_and_never_rewarded(misses, monkeypatch):
    def poor(train, test, rng):
        return Scored(np.full(len(test), -500.0), {})

    def gappy(train, test, rng):
        return Scored(np.where(np.arange(len(test)) < misses, -np.inf, -500.0), {})

    monkeypatch.setattr(measure, "METHODS", {"poor": poor, "gappy": gappy})
    whole, missing = standardised(Case.of("own", 2, X), np.random.default_rng(0))
    assert whole["ANLL"] == pytest.approx(500, abs=10)
    if misses > 30:  # of the 60 held-out rows
        assert "0 at most of the held-out rows" in missing["problem"]
    else:
        assert missing["missed"] == pytest.approx(misses / 60)
        assert missing["ANLL"] >= whole["ANLL"]
