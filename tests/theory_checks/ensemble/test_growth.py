import pandas as pd

from theory_checks.ensemble import growth


def test_the_growth_of_t():
    case = growth.Case(1, 1.0)
    rows = pd.DataFrame(growth.CLAIM.measure(case, None)).assign(case=case)
    assert [c.verdict for c in growth.CLAIM.analyse(rows)] == ["supported"] * 2
    false = rows.assign(needed=rows["needed"] * rows["n"] ** 0.02, **{"T=10": rows["T=inf"]})
    assert [c.verdict for c in growth.CLAIM.analyse(false)] == ["refuted"] * 2
