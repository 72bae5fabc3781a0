import numpy as np
import pytest

from experiments.methods import METHODS, nhte
from hte import HTE, anll
from hte.densities import ProductDensity

DENSITY = ProductDensity("I", 2)
TRAIN = DENSITY.sample(400, 0)
TEST = DENSITY.sample(1000, 1)


@pytest.mark.parametrize("name", METHODS)
def test_nothing_is_tuned_on_the_test_rows(name):
    alone, chosen = METHODS[name](TRAIN, TEST[:5], np.random.default_rng(0))
    mixed, same = METHODS[name](TRAIN, np.vstack([TEST[:5], TEST + 3]), np.random.default_rng(0))
    np.testing.assert_allclose(alone, mixed[:5])
    assert chosen == same


def test_nelder_mead_improves_on_its_start():
    # Two far clusters, for which the rule's bins are too wide.
    train = TRAIN.copy()
    test = TEST.copy()
    train[1::2] += 20
    test[1::2] += 20
    tuned = nhte(train, test, np.random.default_rng(0)).log_density
    assert anll(tuned) < anll(HTE(random_state=0).fit(train).score_samples(test)) - 2
