import numpy as np
import pytest

from hte.densities import HolderDensity
from theory_checks.rates.laws.wave import cell_means, extremes


@pytest.mark.parametrize("alpha", [0.25, 0.5, 1.0])
def test_means_and_extremes_match_brute_force(alpha):
    density = HolderDensity(2, 0, alpha)
    rng = np.random.default_rng(0)
    centres = np.array([0.5003, 0.31, 0.4137, 0.749])
    spans = np.array([0.004, -0.001])
    extent = np.abs(spans).sum()

    def values(offsets):
        x = (centres[:, None] + offsets).ravel()
        return density.pdf(np.column_stack([x, x])).reshape(len(centres), -1)

    everywhere = values(np.linspace(-0.5, 0.5, 50_001) * extent)
    spread = np.ptp(everywhere, axis=1)
    lowest, highest = extremes(density, centres, extent)
    assert (lowest < everywhere.min(axis=1) + 0.08 * spread).all()
    assert (highest > everywhere.max(axis=1) - 0.08 * spread).all()
    assert (highest - lowest < 1.25 * spread).all()  # brute force misses the finest spikes

    uniform = values(rng.uniform(-0.5, 0.5, (50_000, 2)) @ spans).mean(axis=1)
    (means,) = cell_means(density, centres[None], spans[None])
    assert (np.abs(means - uniform) < 0.02 * spread).all()
