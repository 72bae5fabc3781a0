import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FORBIDDEN = {
    "hte": {"theory_checks", "experiments", "figures"},
    "theory_checks": {"experiments", "figures"},
    "experiments": {"theory_checks", "figures"},
}


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.partition(".")[0]


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_point_one_way(package):
    imported = {name for path in (ROOT / package).rglob("*.py") for name in imported_packages(path)}
    assert not imported & FORBIDDEN[package]


def test_importing_hte_loads_no_plotting_or_study_code():
    command = [sys.executable, "-c", "import hte, sys; print(*sys.modules)"]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert "hte.grid" in loaded
    assert not loaded & {"matplotlib", "seaborn", "statsmodels", "hte.study", "tqdm"}
