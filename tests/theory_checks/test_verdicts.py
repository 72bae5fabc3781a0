import pytest

from theory_checks.verdicts import at_least, at_most, combined, equal_to, judge, what_would_decide


@pytest.mark.parametrize(
    ("interval", "upper", "lower", "equal"),
    [
        ((0.95, 1.05), "supported", "supported", "supported"),
        ((0.5, 0.6), "supported", "refuted", "refuted"),
        ((1.2, 1.3), "refuted", "supported", "refuted"),
        ((1.0, 1.2), "inconclusive", "supported", "inconclusive"),
        ((float("nan"),) * 2, "inconclusive", "inconclusive", "inconclusive"),
    ],
)
def test_rules(interval, upper, lower, equal):
    assert [rule(interval, 1, 0.1) for rule in (at_most, at_least, equal_to)] == [
        upper,
        lower,
        equal,
    ]


def test_one_refutation_decides_and_vacuous_checks_do_not():
    assert combined(["supported", "refuted", "inconclusive"]) == "refuted"
    assert combined(["supported", "vacuous"]) == "supported"
    assert combined([]) == "inconclusive"


def test_halving_the_interval_takes_four_times_the_replicates():
    assert what_would_decide((-2.0, 2.0), 1.0, 10).startswith("about 40 replicates")
    assert "larger n" in what_would_decide((-2.0, 2.0), 0.0, 10)


@pytest.mark.parametrize("slip", [{"reading": "as-stated"}, {"method": "simulated"}])
def test_a_mistyped_word_fails_at_once(slip):
    with pytest.raises(ValueError, match="must be one of"):
        judge(at_most, (2, (2, 2)), 1, 0, claim="a", paper_label=None, case={}, quantity="", **slip)
