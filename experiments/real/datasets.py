"""The four UCI data sets: found locally or downloaded once, and verified by their values.

Wine quality: Cortez, Cerdeira, Almeida, Matos and Reis (2009). Parkinsons telemonitoring: Tsanas
and Little (2009). Ionosphere: Sigillito, Wing, Hutton and Baker (1989).
"""

import http.client
import io
import urllib.request
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hte.arrays import Array
from hte.study.files import write_atomically
from hte.study.settings import InputError

UCI = "https://archive.ics.uci.edu/ml/machine-learning-databases/"
_TIMEOUT = 20
_LARGEST_DOWNLOAD = 10**7
_MOST_CORRELATED = 0.98


class DataUnavailable(InputError):
    """A data set is neither on disk nor to be had, or is not what it should be."""


@dataclass(frozen=True)
class Dataset:
    """``columns`` is the range of continuous attributes; ``shape`` and ``checksum`` are theirs."""

    name: str
    path: str
    separator: str
    has_header: bool
    columns: tuple[int, int]
    shape: tuple[int, int]
    checksum: float
    dims: tuple[int, ...]

    @property
    def file_name(self) -> str:
        return self.path.rpartition("/")[2]

    def parse(self, content: bytes) -> Array:
        """The values, or ValueError. Not the bytes: mirrors spell numbers differently."""
        frame = pd.read_csv(
            io.BytesIO(content), sep=self.separator, header=0 if self.has_header else None
        )
        values = frame.iloc[:, slice(*self.columns)].to_numpy(dtype=float)
        if values.shape != self.shape:
            raise ValueError(f"it has shape {values.shape}, not {self.shape}")
        if not abs(checksum(values) - self.checksum) < 1e-6:
            raise ValueError("its values differ from the original's")
        return values


def checksum(values: Array) -> float:
    """A sum that changes with any value, or with their order."""
    return float(np.arcsinh(values).ravel() @ np.cos(np.arange(values.size)))


DATASETS = (
    Dataset(
        "redwine",
        "wine-quality/winequality-red.csv",
        ";",
        True,
        (0, 11),
        (1599, 11),
        -10.2862830,
        (1, 3, 6, 8),
    ),
    Dataset(
        "whitewine",
        "wine-quality/winequality-white.csv",
        ";",
        True,
        (0, 11),
        (4898, 11),
        58.8845024,
        (1, 3, 6, 8),
    ),
    Dataset(
        "parkinsons",
        "parkinsons/telemonitoring/parkinsons_updrs.data",
        ",",
        True,
        (3, 22),
        (5875, 19),
        -115.9632091,
        (2, 4, 8, 10),
    ),
    Dataset(
        "ionosphere",
        "ionosphere/ionosphere.data",
        ",",
        False,
        (2, 34),
        (351, 32),
        -43.1751672,
        (3, 10, 16, 22),
    ),
)


def load(dataset: Dataset, folder: Path, source: str | None) -> Array:
    """Read the data set from a folder, downloading it there from ``source`` if need be."""
    path = folder / dataset.file_name
    try:
        return dataset.parse(path.read_bytes())
    except FileNotFoundError:
        problem = "it is not there"
    except (OSError, ValueError) as error:
        problem = f"the copy there is damaged: {error}"
    if source is not None:
        try:
            with urllib.request.urlopen(source + dataset.path, timeout=_TIMEOUT) as response:
                content = response.read(_LARGEST_DOWNLOAD)
            values = dataset.parse(content)
        except (OSError, ValueError, http.client.HTTPException) as error:
            problem = f"the download failed: {error}"
        else:
            write_atomically(path, content)
            return values
    problem = " ".join(problem.split())
    raise DataUnavailable(
        f"put {dataset.file_name} from {UCI}{dataset.path} in {folder} ({problem})"
    )


def without_correlated(values: Array) -> Array:
    """Drop each column whose correlation with an earlier, kept one exceeds 0.98."""
    correlation, kept = np.abs(np.corrcoef(values.T)), list[int]()
    for column in range(values.shape[1]):
        if (correlation[column, kept] <= _MOST_CORRELATED).all():
            kept.append(column)
    return values[:, kept]
