import numpy as np
import pandas as pd
import pytest

from experiments.methods import METHODS, nhte
from experiments.summaries import summarise
from experiments.tables import Table
from hte import HTE, anll
from hte.densities import ProductDensity

DENSITY = ProductDensity("I", 2)
TRAIN, TEST = DENSITY.sample(400, 0), DENSITY.sample(1000, 1)


@pytest.mark.parametrize("name", METHODS)
def test_nothing_is_tuned_on_the_test_rows(name):
    alone, chosen = METHODS[name](TRAIN, TEST[:5], np.random.default_rng(0))
    mixed, same = METHODS[name](TRAIN, np.vstack([TEST[:5], TEST + 3]), np.random.default_rng(0))
    np.testing.assert_allclose(alone, mixed[:5])
    assert chosen == same


def test_nelder_mead_improves_on_its_start():
    # Two far clusters, for which the rule's bins are too wide.
    train, test = (X + 20 * (np.arange(len(X)) % 2)[:, None] for X in (TRAIN, TEST))
    tuned = nhte(train, test, np.random.default_rng(0))[0]
    assert anll(tuned) < anll(HTE(random_state=0).fit(train).score_samples(test)) - 2


@pytest.mark.parametrize(("mean", "mark"), [(-0.31, "="), (-0.5, "<"), (0.0, ">")])
def test_a_table_says_whether_it_agrees_with_the_paper(mean, mark):
    runs = pd.DataFrame(
        {"dataset": "I", "d": 2, "method": "KDE", "ANLL": mean + np.array([-1, 0, 1]) / 1000}
    )
    table = Table("Title", summarise(runs, compare=True))
    assert table.rows[0]["sd"] == pytest.approx(0.001)
    assert f"| paper | -0.311 (0.008) {mark} |" in table.markdown()
    assert rf"$-0.311\ (0.008)\ {mark}$" in table.latex()
