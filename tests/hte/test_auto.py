import numpy as np
import pytest
from scipy import stats

from hte import AutoHTE, anll
from hte.densities import ProductDensity

RNG = np.random.default_rng(0)
TRAIN = RNG.normal(size=(600, 2))
TEST = RNG.normal(size=(3000, 2))


def excess(train, test=TEST, log_jacobian=0.0):
    """ANLL above that of the standard normal truth."""
    model = AutoHTE(30, random_state=0).fit(train)
    return (
        stats.norm.logpdf(TEST).sum(axis=1).mean() - log_jacobian - model.score_samples(test).mean()
    )


def test_it_is_close_to_the_truth():
    assert 0 < excess(TRAIN) < 0.1


def test_duplicate_rows_do_not_fool_it():
    assert excess(np.repeat(TRAIN, 4, axis=0)) == pytest.approx(excess(TRAIN), abs=1e-9)
    assert excess(np.vstack([TRAIN, TRAIN[:300]])) < 0.1


def test_units_do_not_matter():
    units = np.array([1e-9, 1e12])
    assert excess(TRAIN * units, TEST * units, np.log(1e3)) == pytest.approx(
        excess(TRAIN), abs=1e-4
    )


def test_a_far_outlier_does_not_ruin_it():
    assert excess(np.vstack([TRAIN, [1e9, 0]])) < 0.1


def test_it_whitens_correlated_columns_and_says_so():
    mixing = np.array([[1, 1], [0, 0.01]])
    assert excess(TRAIN @ mixing, TEST @ mixing, np.log(0.01)) < 0.15
    choices = AutoHTE(30, random_state=0).fit(TRAIN @ mixing).choices_
    assert choices["weight"].sum() == pytest.approx(1)
    assert choices.query("coordinates == 'whitened'")["weight"].sum() > 0.8


def test_it_keeps_the_axes_of_boxes_and_beats_the_kernel_estimate():
    density = ProductDensity("I", 3)
    train = density.sample(1500, 0)
    test = density.sample(2000, 1)
    model = AutoHTE(30, random_state=0).fit(train)
    assert model.choices_.query("rotation < 1")["weight"].sum() > 0.5
    assert anll(model.score_samples(test)) < anll(stats.gaussian_kde(train.T).logpdf(test.T)) - 0.3
