import numpy as np

from experiments.real.measure import Case, standardised

X = np.random.default_rng(0).normal(size=(300, 2))


def test_copies_of_a_row_do_not_flatter_any_method():
    rows = standardised(Case.of("own", 2, np.repeat(X, 3, axis=0)), np.random.default_rng(0))
    assert min(row["ANLL"] for row in rows) > np.log(2 * np.pi * np.e) - 0.4
