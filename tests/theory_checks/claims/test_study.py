import re
import subprocess
import sys

from theory_checks.claims.study import Study
from theory_checks.paper.statements import statements


def test_every_statement_has_a_claim():
    claims = [claim for study in Study.all() for claim in study.claims]
    checked = {label for claim in claims for label in claim.statements}
    assert checked == {statement.label for statement in statements()}


def test_no_two_claims_share_a_name_and_with_it_their_random_streams():
    names = [claim.name for study in Study.all() for claim in study.claims]
    assert len(set(names)) == len(names)


def test_the_manual_s_new_claim_reaches_the_ledger_and_its_test_passes(source_copy, request):
    manual = (request.config.rootpath / "docs" / "contributing.md").read_text(encoding="utf-8")
    files = re.findall(r"```\w+\n# (\S+/\S+)\n(.*?)```", manual, flags=re.DOTALL)
    assert len(files) == 3
    for path, content in files:
        (source_copy / path).parent.mkdir(parents=True, exist_ok=True)
        with (source_copy / path).open("a", encoding="utf-8") as file:
            file.write(f"\n{content}")
    script = source_copy / "ledger_of_the_new_claim.py"
    script.write_text(
        "from hte.study.settings import Settings\n"
        "from theory_checks.claims.study import Study\n"
        "from theory_checks.ledger.entries import ledger\n"
        "(claim,) = [c for c in Study.named('bounds').claims if c.name == 'unit-mass']\n"
        "evidence = claim.run(Settings('quick', jobs=1))\n"
        "entry = ledger({'bounds': evidence.checks})[-1]\n"
        "print(entry.statement.label, entry.as_stated)\n"
    )
    output = subprocess.check_output([sys.executable, script], cwd=source_copy, text=True)
    assert output.split() == ["unit-mass", "supported"]
    (test,) = (path for path, _ in files if path.startswith("tests/"))
    subprocess.run([sys.executable, "-m", "pytest", "-q", test], cwd=source_copy, check=True)
