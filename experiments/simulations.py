"""One run of each experiment on synthetic data."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from experiments.methods import METHODS
from hte import HTE, AdaptiveHTE, anll, mae
from hte.arrays import Array
from hte.densities import ProductDensity

TOY_ENSEMBLES = (1, 2, 5, 20)
#: The paper says that it adds 2e-16 to each density. Its KDE column fits this instead.
IMPLIED_FLOOR = 1e-5
STUDY_ENSEMBLES = (5, 20, 100)
STUDY_LEAF_SIZES = (1, 2, 3, 4, 5, 7, 10, 13, 16, 20, 25, 30, 40, 50)


@dataclass(frozen=True)
class Case:
    dataset: str
    d: int
    n: int = 2000
    tests: int = 10_000

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        """Training rows, test rows, and the true density at the test rows."""
        density = ProductDensity(self.dataset, self.d)
        train, test = density.sample(self.n, rng), density.sample(self.tests, rng)
        return train, test, density.pdf(test)


SYNTHETIC = tuple(Case(name, d) for name in ("I", "II", "III", "IV") for d in (2, 5))


def _scores(log_density: Array, truth: Array) -> dict[str, float]:
    return {"ANLL": anll(log_density), "MAE": mae(np.exp(log_density), truth)}


def toy(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    train, test, truth = case.draw(rng)
    return [
        {"method": "NHTE", "T": T, "MAE": mae(HTE(T, random_state=rng).fit(train).pdf(test), truth)}
        for T in TOY_ENSEMBLES
    ]


def parameters(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    train, test, truth = case.draw(rng)
    rows = []
    for T in STUDY_ENSEMBLES:
        deep = AdaptiveHTE(T, min_samples_split=1, random_state=rng).fit(train)
        path = zip(STUDY_LEAF_SIZES, deep.score_samples_path(test, STUDY_LEAF_SIZES), strict=True)
        rows += [{"method": "AHTE", "T": T, "m": m, **_scores(row, truth)} for m, row in path]
    return rows


def comparison(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    train, test, truth = case.draw(rng)
    rows = []
    for name, method in METHODS.items():
        log_density, chosen = method(train, test, rng)
        floored = -np.logaddexp(log_density, np.log(IMPLIED_FLOOR)).mean()
        rows.append({"method": name, **_scores(log_density, truth), "floored": floored, **chosen})
    return rows
