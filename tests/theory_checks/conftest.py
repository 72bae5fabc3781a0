"""Faults to plant, and a way to read a claim's verdicts. Faults act in this process only."""

from dataclasses import replace

import numpy as np
import pytest

from hte import HTE
from hte.transforms import Transforms
from theory_checks.paper import bounds as paper_bounds


class Faults:
    def __init__(self, monkeypatch):
        self._patch = monkeypatch.setattr

    def wrong_cell_volume(self, factor):
        honest = HTE._log_density
        self._patch(HTE, "_log_density", lambda model, X: honest(model, X) - np.log(factor))

    def _alter_draws(self, change):
        honest = Transforms.draw
        self._patch(Transforms, "draw", lambda *a, **k: change(honest(*a, **k)))

    def no_random_shift(self):
        self._alter_draws(lambda t: replace(t, shifts=0 * t.shifts))

    def one_transform_repeated(self, up_to=np.inf):
        def repeat(t):
            first = [0] * len(t)
            return Transforms(t.rotations[first], t.stretches[first], t.shifts[first], t.origin)

        self._alter_draws(lambda t: repeat(t) if len(t) <= up_to else t)

    def cells_of_a_fixed_width(self, h):
        self._alter_draws(lambda t: replace(t, stretches=np.full_like(t.stretches, 1 / h)))

    def scaled_bound(self, name, factor):
        honest = getattr(paper_bounds, name)
        self._patch(paper_bounds, name, lambda *a, **k: factor * honest(*a, **k))


@pytest.fixture
def plant(monkeypatch):
    return Faults(monkeypatch)


@pytest.fixture
def verdicts(settings):
    """Run a module's claim, uncached; the result maps a claim, reading and case to verdicts."""

    def run(module, preset="quick"):
        checks = module.CLAIM.run(replace(settings, cache=False, preset=preset)).checks

        def select(claim, reading="as stated", method=None, **case):
            return {
                c.verdict
                for c in checks
                if (c.claim, c.reading) == (claim, reading)
                and method in (None, c.method)
                and case.items() <= c.case.items()
            }

        return select

    return run
