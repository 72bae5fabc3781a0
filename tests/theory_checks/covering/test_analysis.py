import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from theory_checks.covering import analysis
from theory_checks.covering.measure import EPSILONS, Case, farthest_first, measure


def planted(exponent, sample=np.inf):
    """Counts of a class with this exponent, from a sample of so many sets."""
    true = (1.2 / EPSILONS) ** exponent
    counts = {"net": 1 / (1 / true + 1 / sample), "net_of_half": 1 / (1 / true + 2 / sample)}
    rows = pd.DataFrame({"eps": EPSILONS, **counts, "lower_bound": true / 2**exponent})
    return pd.concat(
        rows.assign(replicate=r, net=rows["net"] * EPSILONS ** (0.001 * r)) for r in range(3)
    )


def test_greedy_radii_match_brute_force():
    members = np.random.default_rng(0).random((40, 128)) < 0.4
    distances, centres, expected = np.rint(128 * cdist(members, members, "hamming")), [0], []
    for _ in range(10):
        nearest = distances[centres].min(axis=0)
        expected.append(nearest.max())
        centres.append(nearest.argmax())
    assert farthest_first(np.packbits(members, axis=1).view(np.uint64), 10).tolist() == expected


@pytest.mark.parametrize(("exponent", "verdict"), [(2, "supported"), (4, "refuted")])
def test_an_exponent_above_the_paper_s_is_refuted(exponent, verdict):
    assert analysis.lemma_check(planted(exponent), "cells", 1, "uniform", 1.0).verdict == verdict


def test_the_saturated_range_is_left_out():
    assert analysis.exponent(planted(2, sample=2000))[0] == pytest.approx(2, abs=0.2)
    assert (
        analysis.lemma_check(planted(2, sample=12), "cells", 1, "uniform", 1.0).verdict
        == "inconclusive"
    )


def test_the_bound_is_computed_in_logarithms():
    assert analysis.log_paper_bound(4, 0.1) == pytest.approx(np.log(4 * (4 * np.e) ** 4 * 1000))
    assert np.isfinite(analysis.log_paper_bound(analysis.paper_index("unions", 3, 0.01), 0.01))


def test_classes_with_known_answers():
    rng = np.random.default_rng(0)
    kinds = {"fixed-length intervals": 1, "intervals": 1, "half-planes": 2, "rectangles": 2}
    table = pd.DataFrame(
        {"kind": kind, "replicate": r, **row}
        for kind, d in kinds.items()
        for r in range(4)
        for row in measure(Case(kind, d, "uniform", 1.0, 4096), rng)
    )
    assert [c.verdict for c in analysis.known_checks(table)] == ["supported"] * 5 + ["refuted"]
    inflated = table.assign(lower_bound=5 * table["lower_bound"])
    assert analysis.known_checks(inflated)[4].verdict == "refuted"
