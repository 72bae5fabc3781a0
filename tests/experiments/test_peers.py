import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from experiments.peers import PEERS, cross_validated_kde, gaussian_mixture

RNG = np.random.default_rng(0)
MIXING = np.array([[1, 30], [0, 20]])
CENTRES = np.array([[0, 0], [8, 0], [0, 8]])
POINTS = (CENTRES[RNG.integers(3, size=1500)] + RNG.normal(size=(1500, 2))) @ MIXING
TRAIN, TEST = np.split(POINTS, [300])


def run(method, train=TRAIN, test=TEST):
    return method(train, test, np.random.default_rng(0))


def test_the_kernel_estimate_is_scipy_s_at_the_factor_of_best_leave_one_out_likelihood():
    log_density, chosen = run(cross_validated_kde)
    assert_allclose(log_density, stats.gaussian_kde(TRAIN.T, chosen["factor"]).logpdf(TEST.T))

    def likelihood(factor):
        kde = stats.gaussian_kde(TRAIN.T, factor)
        own_term = stats.multivariate_normal(cov=kde.covariance).pdf([0, 0]) / len(TRAIN)
        return np.log(kde(TRAIN.T) - own_term).sum()

    below, best, above = (likelihood(step * chosen["factor"]) for step in (0.9, 1, 1.1))
    assert best > max(below, above)


def test_copies_do_not_shrink_the_kernel():
    once = run(cross_validated_kde, TRAIN[:200]).chosen
    twice = run(cross_validated_kde, np.repeat(TRAIN[:200], 2, axis=0)).chosen
    assert twice == pytest.approx(once, rel=0.05)


def test_the_mixture_finds_three_components_and_their_entropy():
    log_density, chosen = run(gaussian_mixture)
    entropy = np.log(3) + np.log(2 * np.pi * np.e) + np.log(np.linalg.det(MIXING))
    assert chosen == {"components": 3}
    assert -log_density.mean() == pytest.approx(entropy, abs=0.15)


@pytest.mark.parametrize("name", PEERS)
def test_nothing_is_tuned_on_the_test_rows(name):
    alone = run(PEERS[name], test=TEST[:5]).log_density
    mixed = run(PEERS[name], test=np.vstack([TEST[:5], TEST + 100])).log_density
    assert_allclose(alone, mixed[:5])
