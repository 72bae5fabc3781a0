import pandas as pd
import pytest

from theory_checks.vc import lemma_checks
from theory_checks.vc.family import Family

SPLITS = Family("axis-parallel", 2, splits=2)


def counts(k, traces, status="lower bound"):
    return pd.DataFrame({"k": [k], "traces": [traces], "count_is": [status]})


@pytest.mark.parametrize(
    ("shattered", "six", "verdict"),
    [
        (5, counts(6, 62, "growth function"), "supported"),
        (5, counts(6, 62), "inconclusive"),
        (6, counts(6, 64, "growth function"), "refuted"),
    ],
)
def test_the_paper_s_bound_follows_the_evidence(shattered, six, verdict):
    proved = lemma_checks.most_shattered(SPLITS, six)
    assert lemma_checks.as_stated(SPLITS, shattered, proved, 6).verdict == verdict


def test_a_bound_beyond_any_search_is_vacuous():
    unions = Family("union", 2)
    assert lemma_checks.as_stated(unions, 12, unions.proved, 12).verdict == "vacuous"
    assert lemma_checks.repaired(SPLITS, counts(6, 64)).verdict == "vacuous"


@pytest.mark.parametrize(("traces", "verdict"), [(22, "supported"), (23, "refuted")])
def test_our_own_bound_falls_to_a_possible_count(traces, verdict):
    # Intervals give six points 1 + 6 + 15 labellings, of the 64 that there are.
    assert lemma_checks.repaired(Family("cell", 1), counts(6, traces)).verdict == verdict
