import numpy as np
import pytest
from scipy import stats

from hte.densities import HolderDensity
from theory_checks.claims.estimator import draw_transforms
from theory_checks.rates.laws import one_histogram
from theory_checks.rates.laws.one_histogram import Cells


def drawn_sups(cells, count, rng):
    """The sup error from multinomial counts on listed cells."""
    heights = cells.heights
    chances = heights.mean * heights.volume
    counts = rng.multinomial(int(heights.n), [*chances, 1 - chances.sum()], count)[:, :-1]
    values = counts / (heights.n * heights.volume)
    return np.maximum(values - cells.lowest, cells.highest - values).max(axis=1)


@pytest.mark.parametrize(("d", "h"), [(1, 3e-4), (2, 0.015), (3, 0.06)])
def test_a_sample_of_phases_gives_the_sup_of_counts_drawn_on_every_cell(d, h, monkeypatch):
    density = HolderDensity(d, 0, 0.5)
    n = 30 / h ** (1 + d)
    rng = np.random.default_rng(0)
    transforms = [draw_transforms(d, h, 1, rng) for _ in range(6)]
    sampled = [Cells.of(density, n, each, rng).mean_sup() for each in transforms]
    monkeypatch.setattr(one_histogram, "_MOST_LISTED", np.inf)
    drawn = [drawn_sups(Cells.of(density, n, each, rng), 50, rng).mean() for each in transforms]
    assert np.mean(sampled) == pytest.approx(np.mean(drawn), rel=0.04)


def test_the_far_value_is_exceeded_about_once_in_n_and_the_worst_one_less_often():
    density = HolderDensity(1, 0, 1.0)
    n = 2000
    rng = np.random.default_rng(0)
    cells = Cells.of(density, n, draw_transforms(1, 0.05, 1, rng), rng)
    sups = drawn_sups(cells, 200 * n, rng)
    low, high = stats.binomtest(int((sups > cells.far_sup()).sum()), len(sups)).proportion_ci()
    assert low < 1.3 / n
    assert high > 0.7 / n  # counts are whole numbers, which the law smooths over
    assert one_histogram.worst_far_sup(density, n, 0.05, rng) >= cells.far_sup()
