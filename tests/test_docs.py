import argparse
import importlib
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
# A block that starts with a path is a file to add; tests/theory_checks/claims runs those.
EXAMPLES = re.findall(r"```python\n(?!# \S+/)(.*?)```", TEXT, flags=re.DOTALL)
COMMANDS = sorted(
    set(re.findall(r"python -m ((?:theory_checks|experiments|figures)[^`\n&#]*)", TEXT))
)


@pytest.mark.parametrize("code", EXAMPLES, ids=range(len(EXAMPLES)))
def test_each_example_runs_and_prints_numbers(code, capsys):
    exec(code, {"__name__": "__main__"})
    assert re.search(r"\d\.\d", capsys.readouterr().out)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_exists_and_takes_its_flags(command, monkeypatch):
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(parser, words):
        parse(parser, words)
        raise SystemExit("accepted")

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
    name, *flags = shlex.split(command)
    module = importlib.import_module(name)
    if not hasattr(module, "main"):
        module = importlib.import_module(f"{name}.__main__")
    with pytest.raises(SystemExit, match="accepted"):
        module.main(flags)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
