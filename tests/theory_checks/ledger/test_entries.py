from dataclasses import replace

import pytest

from theory_checks.ledger.entries import Entry, Source, ledger, statement_verdict
from theory_checks.paper.statements import statement
from theory_checks.verdicts import at_most, judge


def check(verdict, claim="a", reading="as stated"):
    made = judge(at_most, (0, (0, 0)), 1, 0, claim=claim, paper_label="x", case={}, quantity="")
    return replace(made, verdict=verdict, reading=reading)


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        ([check("supported")] * 9 + [check("refuted")], "refuted"),
        ([check("supported")] * 9 + [check("inconclusive")], "inconclusive"),
        ([check("supported"), check("vacuous")], "supported"),
        ([check("supported"), check("vacuous", "another part")], "vacuous"),
        ([check("vacuous")], "vacuous"),
        ([], "inconclusive"),
    ],
)
def test_a_statement_s_verdict(checks, verdict):
    assert statement_verdict(checks) == verdict


def test_a_repair_does_not_excuse_a_part_that_it_leaves_alone():
    checks = [check("refuted"), check("supported", reading="repaired"), check("refuted", "b")]
    entry = Entry(statement("binset"), [Source("study", c) for c in checks])
    assert entry.repaired == "refuted"
    assert replace(entry, sources=entry.sources[:2]).repaired == "supported"


def test_a_check_with_an_unknown_label_is_not_dropped():
    with pytest.raises(ValueError, match="has the label 'x'"):
        ledger({"study": [check("refuted")]})
