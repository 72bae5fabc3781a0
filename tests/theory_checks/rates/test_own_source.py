import importlib

import pytest

from theory_checks.rates.own_source import digest

FILES = {
    "own_method/__init__.py": "from .rule import make",
    "own_method/rule.py": "import os, numpy\ndef make(n):\n    import own_helper",
    "own_helper.py": "from own_constants import WIDTH",
    "own_constants.py": "WIDTH = 1",
    "own_unrelated.py": "WIDTH = 1",
}


@pytest.mark.parametrize("edited", FILES)
def test_the_digest_follows_imports_and_nothing_else(edited, tmp_path, monkeypatch):
    (tmp_path / "own_method").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    importlib.invalidate_caches()
    before = digest("own_method:make")
    (tmp_path / edited).write_text(f"{FILES[edited]}\nMORE = 2")
    assert (digest("own_method:make") == before) == (edited == "own_unrelated.py")
    assert digest("own_method:other") != digest("own_method:make")
