"""One run of each experiment on synthetic data."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from experiments.methods import METHODS
from hte import HTE, AdaptiveHTE, anll, mae
from hte.arrays import Array
from hte.densities import ProductDensity

#: The values of T in the paper's toy example.
TOY_ENSEMBLES = (1, 2, 5, 20)
#: The paper says that it adds 2e-16 to each density. Its KDE column fits this instead.
IMPLIED_FLOOR = 1e-5
#: The values of T in the paper's parameter study.
STUDY_ENSEMBLES = (5, 20, 100)
#: The paper's range of m, sampled most closely where the curves are steep.
STUDY_LEAF_SIZES = (1, 2, 3, 4, 5, 7, 10, 13, 16, 20, 25, 30, 40, 50)

#: A row of measurements.csv: the method, its parameters and its scores, by column.
Measurement = dict[str, str | float]


class Sample(NamedTuple):
    """The data of one run.

    Attributes
    ----------
    train : array of shape (n, d)
    test : array of shape (m, d)
    truth : array of shape (m,)
        The true density at the test rows.
    """

    train: Array
    test: Array
    truth: Array


@dataclass(frozen=True)
class Case:
    """A synthetic data set. The default sizes are the paper's.

    Parameters
    ----------
    dataset : str
        The name of a ``ProductDensity``.
    d : int
        The dimension.
    n : int
        The number of training rows.
    tests : int
        The number of test rows.
    """

    dataset: str
    d: int
    n: int = 2000
    tests: int = 10_000

    def draw(self, rng: np.random.Generator) -> Sample:
        """Draw the data of one run.

        Parameters
        ----------
        rng : Generator

        Returns
        -------
        Sample
        """
        density = ProductDensity(self.dataset, self.d)
        train = density.sample(self.n, rng)
        test = density.sample(self.tests, rng)
        return Sample(train, test, truth=density.pdf(test))


#: The lines of the paper's Table 1.
SYNTHETIC = tuple(Case(name, d) for name in ("I", "II", "III", "IV") for d in (2, 5))


def toy(case: Case, rng: np.random.Generator) -> list[Measurement]:
    """Fit grid ensembles of several sizes to one sample.

    Parameters
    ----------
    case : Case
    rng : Generator

    Returns
    -------
    list of dict
        The ``MAE`` for each ``T``.
    """
    train, test, truth = case.draw(rng)
    rows: list[Measurement] = []
    for T in TOY_ENSEMBLES:
        estimate = HTE(T, random_state=rng).fit(train).pdf(test)
        rows.append({"method": "NHTE", "T": T, "MAE": mae(estimate, truth)})
    return rows


def parameters(case: Case, rng: np.random.Generator) -> list[Measurement]:
    """Fit adaptive ensembles of several sizes and depths to one sample.

    Parameters
    ----------
    case : Case
    rng : Generator

    Returns
    -------
    list of dict
        The ``ANLL`` and ``MAE`` for each ``T`` and leaf size ``m``.
    """
    train, test, truth = case.draw(rng)
    rows: list[Measurement] = []
    for T in STUDY_ENSEMBLES:
        # The deepest trees contain all the shallower ones, so one fit scores every leaf size.
        deepest = AdaptiveHTE(T, min_samples_split=1, random_state=rng).fit(train)
        log_densities = deepest.score_samples_path(test, STUDY_LEAF_SIZES)
        for leaf_size, log_density in zip(STUDY_LEAF_SIZES, log_densities, strict=True):
            rows.append({"method": "AHTE", "T": T, "m": leaf_size, **_scores(log_density, truth)})
    return rows


def comparison(case: Case, rng: np.random.Generator) -> list[Measurement]:
    """Tune and fit each of ``METHODS`` on one sample.

    Parameters
    ----------
    case : Case
    rng : Generator

    Returns
    -------
    list of dict
        For each ``method``: its ``ANLL`` and ``MAE``, its tuned parameters, and ``floored``, the
        mean of -log(estimate + IMPLIED_FLOOR).
    """
    train, test, truth = case.draw(rng)
    rows: list[Measurement] = []
    for name, method in METHODS.items():
        log_density, chosen = method(train, test, rng)
        floored = -np.logaddexp(log_density, np.log(IMPLIED_FLOOR)).mean()
        rows.append({"method": name, **_scores(log_density, truth), "floored": floored, **chosen})
    return rows


def _scores(log_density: Array, truth: Array) -> dict[str, float]:
    return {"ANLL": anll(log_density), "MAE": mae(np.exp(log_density), truth)}
