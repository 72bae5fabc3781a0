from theory_checks.covering import known_answers


def test_classes_with_known_answers(settings):
    evidence = known_answers.CLAIM.run(settings)
    assert [check.verdict for check in evidence.checks] == ["supported"] * 5 + ["refuted"]
    table = evidence.table
    steeper = {name: table[name] / table["eps"] ** 2 for name in ("net", "net_of_half")}
    miscounted = table.assign(lower_bound=5 * table["lower_bound"], **steeper)
    assert {check.verdict for check in known_answers.CLAIM.analyse(miscounted)} == {"refuted"}
