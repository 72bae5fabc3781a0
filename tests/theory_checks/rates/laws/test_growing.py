import numpy as np
import pytest

from theory_checks.exact_risk import risk
from theory_checks.rates.laws import growing
from theory_checks.rates.laws.lattice import Lattice
from theory_checks.rates.laws.step import Step
from theory_checks.rates.scenarios import Scenario


@pytest.mark.parametrize(("d", "alpha"), [(1, 0.5), (2, 0.5), (3, 1.0)])
def test_the_three_parts_add_up_to_the_exact_risk_and_the_lattice_has_that_noise(d, alpha):
    scenario = Scenario(d, 1, alpha)
    rng = np.random.default_rng(0)
    step = Step(scenario, 2.0**22, None, 0, rng)
    lattice = Lattice(scenario.box, step.h)
    profile = growing.Profile.at(step, lattice.interior_axis[1:])
    total = profile.bias**2 + profile.noise_variance + profile.transform_variance
    exact = risk(scenario.box, step.n, step.h, scenario.n_transforms(step.n))
    assert np.sqrt(total.mean()) == pytest.approx(exact, rel=0.02)
    noises = [lattice.noise(lattice.draw_counts(2**22, rng), step.n)[1:] for _ in range(60)]
    assert np.mean(np.square(noises)) == pytest.approx(profile.noise_variance.mean(), rel=0.1)


def test_the_drawn_sup_lies_between_the_floor_and_the_far_value():
    step = Step(Scenario(1, 1, 1.0), 2.0**42, None, 0, np.random.default_rng(0))
    sup = {error.source: error.value for error in growing.errors(step) if error.norm == "sup"}
    assert sup["lower"] < sup["law"] < sup["judged"] < 3 * sup["law"]
