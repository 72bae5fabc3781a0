from theory_checks.covering import sampled


def test_the_exponents_hold_and_ones_below_the_number_of_parameters_do_not(verdicts, monkeypatch):
    found = verdicts(sampled)
    assert found("covering-cells") == found("covering-unions", "repaired") == {"supported"}
    monkeypatch.setattr(sampled.Case, "index", 1.25)
    found = verdicts(sampled)
    assert found("covering-cells") == found("covering-unions", "repaired") == {"refuted"}
