import numpy as np
import pytest
from hypothesis import settings as hypothesis_settings
from scipy.stats import qmc

from hte.study.settings import Settings

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=30, database=None
)
hypothesis_settings.load_profile("seeded")


@pytest.fixture
def settings(tmp_path):
    """A quick run in this process, writing to a scratch folder."""
    return Settings(preset="quick", out=tmp_path / "results", jobs=1)


@pytest.fixture
def quadrature():
    """The integral of a function over a box, by scrambled Sobol points."""

    def integrate(function, low, high, log_points=16):
        low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
        points = low + (high - low) * qmc.Sobol(len(low), rng=1).random_base2(log_points)
        return function(points).mean() * np.prod(high - low)

    return integrate
