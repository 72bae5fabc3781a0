"""A study is a command's package. It runs every claim that it finds there."""

import importlib
import math
import pkgutil
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd

import theory_checks
from hte.study.cli import Parser, run_command
from hte.study.result import Result
from hte.study.settings import Settings
from theory_checks.claims.claim import Claim, Evidence
from theory_checks.paper.statements import statements
from theory_checks.verdicts import Check


@dataclass(frozen=True)
class Study:
    """The claims of one command.

    Attributes
    ----------
    name : str
        The command is ``python -m theory_checks.<name>``.
    introduction : str
        Printed above the tables.
    claims : sequence of Claim
    """

    name: str
    introduction: str
    claims: Sequence[Claim[Any]]

    @classmethod
    def named(cls, name: str) -> Self:
        """Collect the ``CLAIM`` of each module in a package.

        Parameters
        ----------
        name : str
            A package within ``theory_checks``. Its docstring is the introduction.

        Returns
        -------
        Study
            With its claims in the order of the paper's statements, and the others last.
        """
        package = importlib.import_module(f"theory_checks.{name}")
        modules = [
            importlib.import_module(f"{package.__name__}.{found.name}")
            for found in pkgutil.iter_modules(package.__path__)
            if found.name != "__main__"
        ]
        claims = [module.CLAIM for module in modules if hasattr(module, "CLAIM")]
        introduction = (package.__doc__ or "").strip()
        return cls(name, introduction, sorted(claims, key=_place_in_the_paper))

    @classmethod
    def all(cls) -> list[Self]:
        """Every package within ``theory_checks`` that is a command, in the paper's order."""
        commands = sorted(Path(theory_checks.__file__).parent.glob("*/__main__.py"))
        studies = [cls.named(command.parent.name) for command in commands]
        return sorted(studies, key=lambda study: _place_in_the_paper(study.claims[0]))

    def run(self, settings: Settings) -> tuple[Result, list[Check]]:
        """Run every claim.

        Parameters
        ----------
        settings : Settings

        Returns
        -------
        result : Result
            What the command writes and prints.
        checks : list of Check
        """
        evidence = [claim.run(settings) for claim in self.claims]
        checks = [check for found in evidence for check in found.checks]
        plots = {name: plot for found in evidence for name, plot in found.plots.items()}
        if len(plots) < sum(len(found.plots) for found in evidence):
            raise ValueError(f"two claims of the study {self.name!r} give a plot the same name")
        result = Result(
            name=self.name,
            measurements=_stacked(evidence),
            plots=plots,
            text="\n\n".join([self.introduction, *(found.text for found in evidence)]),
            files={path: text for found in evidence for path, text in found.files.items()},
            summary={"checks": [asdict(check) for check in checks]},
        )
        return result, checks

    def publish(self, settings: Settings) -> int:
        """Run every claim, write the files, print the tables, and return the exit status."""
        result, _ = self.run(settings)
        result.publish(settings)
        return 0


def run_study(name: str, description: str | None, argv: Sequence[str] | None) -> int:
    """Be the command of a study that has no flags of its own.

    Parameters
    ----------
    name : str
        The study's package.
    description : str or None
        Shown by ``--help``.
    argv : sequence of str, or None for the command line

    Returns
    -------
    int
        The exit status.
    """
    parser = Parser(f"theory_checks.{name}", description)
    return run_command(parser, lambda settings, _: Study.named(name).publish(settings), argv)


def _place_in_the_paper(claim: Claim[Any]) -> float:
    labels = [statement.label for statement in statements()]
    return min((labels.index(label) for label in claim.statements), default=math.inf)


def _stacked(evidence: Sequence[Evidence]) -> pd.DataFrame:
    """All the tables as one. Nullable types keep whole numbers whole where columns have gaps."""
    tables = {found.name: found.measurements.convert_dtypes() for found in evidence}
    return pd.concat(tables, names=["part"]).reset_index("part")
