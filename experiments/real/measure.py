"""One train-test split of real data."""

import hashlib
import warnings
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler

from experiments.methods import METHODS, split
from hte import anll
from hte.arrays import Array

TEST_SHARE = 0.2


@dataclass(frozen=True)
class Case:
    """The rows travel with the case, since a cluster's workers may not see the client's files."""

    dataset: str
    d: int
    digest: str
    values: Array = field(compare=False, repr=False)

    @classmethod
    def of(cls, dataset: str, d: int, values: Array) -> Self:
        return cls(dataset, d, hashlib.sha256(values.tobytes()).hexdigest()[:16], values)


def reduced(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    """PCA of the raw columns, then scaling to [0, 1], both fitted on the training rows."""
    train, test = split(case.values, TEST_SHARE, rng)
    reduction = make_pipeline(PCA(case.d, svd_solver="full"), MinMaxScaler()).fit(train)
    train, test = reduction.transform(train), reduction.transform(test)
    rows = []
    for name, method in METHODS.items():
        log_density, chosen = _quietly(method, train, test, rng)
        rows.append({"method": name, "ANLL": anll(log_density), **chosen})
    return rows


def standardised(case: Case, rng: np.random.Generator) -> list[dict[str, Any]]:
    """A user's table: fitted in standard units, and scored in the table's own.

    Copies of a row stay on one side of the split. A method that cannot fit says why.
    """
    copies = np.unique(case.values, axis=0, return_inverse=True)[1]
    held = np.isin(copies, split(np.arange(copies.max() + 1.0), TEST_SHARE, rng)[1])
    centre = np.median(case.values[~held], axis=0)
    extent = np.ptp(case.values, axis=0)  # dividing by it first keeps squares finite
    scale = extent * (case.values[~held] / extent).std(axis=0)
    scale = np.where(scale > 1e-12 * extent, scale, extent)
    Z, rows = (case.values - centre) / scale, []
    for name, method in METHODS.items():
        try:
            value, problem = (
                anll(_quietly(method, Z[~held], Z[held], rng)[0]) + np.log(scale).sum(),
                "",
            )
        except ValueError as error:  # includes a singular covariance in scipy's estimate
            value, problem = np.nan, str(error).split(". ")[0]
        rows.append({"method": name, "ANLL": value, "problem": problem})
    return rows


def _quietly(method: Any, *arguments: Any) -> Any:
    with warnings.catch_warnings():  # tuning is the cure for a ruined rule, and repeats the warning
        warnings.filterwarnings("ignore", "far outliers in column")
        return method(*arguments)
