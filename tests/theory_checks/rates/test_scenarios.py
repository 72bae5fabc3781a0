import numpy as np
import pytest

from theory_checks.rates.scenarios import Scenario


def test_rates_and_bandwidths_are_those_printed_in_the_paper():
    polynomial = Scenario(2, 0, 0.5, "polynomial")
    exponential = Scenario(2, 0, 0.5, "exponential")
    smooth = Scenario(1, 1, 1.0)
    assert polynomial.rate == pytest.approx(0.5 / (2 * 3 - 0.5))
    assert exponential.log_power == pytest.approx(2 * 2.5 / 3)
    assert smooth.n_transforms(3 * 10**5) == np.ceil((3 * 10**5) ** 0.4)
    shrinkage = (np.log(1e8) / 1e8) / (np.log(1e4) / 1e4)
    expected = {
        polynomial: shrinkage ** (2 / 5.5),
        exponential: shrinkage ** (1 / 3) * 2 ** (-2 / 3),
        smooth: shrinkage ** (1 / 5),
    }
    for scenario, ratio in expected.items():
        assert scenario.bandwidth(1e8) / scenario.bandwidth(1e4) == pytest.approx(ratio)
