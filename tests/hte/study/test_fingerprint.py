import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]


def test_the_digest_follows_callees_and_ignores_plots(tmp_path):
    for package in ("hte", "theory_checks"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__py*"))

    def digest_after_editing(name):
        with (tmp_path / name).open("a") as file:
            file.write("\nEDITED = True\n")
        code = "import sys, hte.study.fingerprint as f; print(f.source_digest(sys.argv[1]))"
        return subprocess.check_output(
            [sys.executable, "-c", code, "theory_checks.rates.measure"], cwd=tmp_path
        )

    first = digest_after_editing("theory_checks/rates/tables.py")
    assert digest_after_editing("theory_checks/rates/plots.py") == first
    assert digest_after_editing("hte/_grid_kernels.py") != first
