import numpy as np
import pytest

from figures.lesson.steps import one_width, tradeoff
from figures.lesson.steps.shared import BUMP
from theory_checks.claims.estimator import fitted


def test_the_bins_drawn_are_as_wide_as_the_slider_says():
    (mean,) = [m for m in tradeoff.scene(0).frame(1000, 0.12).panels[0].marks if m.style == "bias"]
    edges = mean.x[1:, 0][np.abs(np.diff(mean.y)) > 1e-9]
    assert np.diff(edges) == pytest.approx(0.12, abs=0.002)


def test_the_curves_are_the_error_of_those_bins():
    rng = np.random.default_rng(0)
    squares = []
    for _ in range(200):
        x = rng.uniform(*BUMP.interior, (200, 1))
        model = fitted(BUMP.sample(300, rng), 0.08, 1, rng, ratio=1.0)
        squares.append(np.mean((model.pdf(x) - BUMP.pdf(x)) ** 2))
    assert one_width.error(300, 0.08) ** 2 == pytest.approx(np.mean(squares), rel=0.1)
