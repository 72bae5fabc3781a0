import json
from collections import Counter
from dataclasses import replace

import pytest

from theory_checks.__main__ import main
from theory_checks.ledger.entries import Entry, statement_verdict
from theory_checks.vc.verify import verify
from theory_checks.verdicts import at_most, judge

FALSE_AS_PRINTED = {
    "VCindex",
    "VCindexPre",
    "ApproximationError",
    "ApproximationError::LTwo",
    "ApproximationError::LTwoCounter",
    "FundamentalLemma",
}


def check(verdict, claim="a", reading="as stated"):
    made = judge(at_most, (0, (0, 0)), 1, 0, claim=claim, paper_label="x", case={}, quantity="")
    return replace(made, verdict=verdict, reading=reading)


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        ([check("supported")] * 9 + [check("refuted")], "refuted"),
        ([check("supported")] * 2 + [check("inconclusive")], "supported"),
        ([check("supported"), check("inconclusive")], "inconclusive"),
        ([check("supported")] * 9 + [check("inconclusive", "another part")], "inconclusive"),
        ([check("vacuous")], "vacuous"),
        ([], "inconclusive"),
    ],
)
def test_a_statement_s_verdict(checks, verdict):
    assert statement_verdict(checks) == verdict


def test_a_repair_does_not_excuse_a_part_that_it_leaves_alone():
    checks = [check("refuted"), check("supported", reading="repaired"), check("refuted", "b")]
    entry = Entry("x", "Lemma", "", "", "", [("study", c) for c in checks])
    assert entry.repaired == "refuted"
    assert replace(entry, evidence=entry.evidence[:2]).repaired == "supported"


def test_the_whole_ledger_and_its_report(tmp_path, capsys, request):
    out = tmp_path / "<b>results"  # the command appears in the page, and must stay text
    assert main(["--preset", "quick", "--out", str(out)]) == 0
    assert max(map(len, capsys.readouterr().out.splitlines()[:-1])) <= 80
    summary = json.loads((out / "summary.json").read_text(), parse_constant=pytest.fail)
    ledger = {entry["paper_label"]: entry for entry in summary["ledger"]}
    assert Counter(e["kind"] for e in ledger.values()) == {
        "Theorem": 7,
        "Proposition": 8,
        "Lemma": 5,
    }
    assert {c["paper_label"] for c in summary["checks"]} == {*ledger, None}
    refuted = {label for label, entry in ledger.items() if entry["as_stated"] == "refuted"}
    assert refuted - {"ConsistencyL1"} == FALSE_AS_PRINTED  # which takes the default's larger n
    assert all(entry["repaired"] != "refuted" for entry in ledger.values())
    for study in ("rates", "ensemble", "bias_variance", "bounds", "vc", "covering"):
        assert {".csv", ".json", ".png", ".pdf"} <= {
            file.suffix for file in (out / study).iterdir()
        }
    assert verify(json.loads((out / "vc/certificates/cells-unit-width-d2.json").read_text())) >= 6

    page = request.getfixturevalue("browse")(out / "report.html")
    assert page.locator("table").first.locator("tr").count() == 21
    assert page.locator("main b").count() == 0
    for label, entry in ledger.items():
        section = page.locator(f'section[id="{label}"]')
        assert section.locator(".verdict").first.inner_text() == entry["as_stated"]
        assert all(section.locator(part).count() for part in ("math", "svg.plot", "table", "pre"))
