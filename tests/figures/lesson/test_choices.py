import numpy as np
import pytest

from figures.lesson.choices import cross_validation


def test_the_closed_form_is_leaving_each_point_out():
    sample = np.random.default_rng(0).beta(2, 5, 40)

    def heights(points):
        return np.histogram(points, 8, (0, 1), density=True)[0]

    left_out = [heights(np.delete(sample, i))[int(8 * x)] for i, x in enumerate(sample)]
    expected = np.mean(heights(sample) ** 2) - 2 * np.mean(left_out)
    assert cross_validation(heights(sample) / 8, 40) == pytest.approx(expected)
