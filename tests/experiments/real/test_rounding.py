import numpy as np

from experiments.real.measure import Case, standardised
from experiments.real.rounding import unround

X = np.random.default_rng(0).normal(size=(300, 2))


def test_rounding_does_not_flatter_any_method():
    rng = np.random.default_rng(0)
    notes = []
    values = unround(np.round(3 * X, 1), ["a", "b"], rng, notes)
    assert "width of 0.1" in notes[1]
    rows = standardised(Case.of("own", 2, values), rng)
    assert min(row["ANLL"] for row in rows) > np.log(2 * np.pi * np.e * 9) - 0.4
