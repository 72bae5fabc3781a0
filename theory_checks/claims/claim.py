"""The one shape of a claim: statements, cases, a measurement, an analysis and a plot."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Generic

import pandas as pd
from matplotlib.figure import Figure

from hte.study.runner import Case, Measure, run_replicates
from hte.study.settings import Settings
from theory_checks.claims.formatting import section
from theory_checks.paper.statements import statement
from theory_checks.verdicts import Check


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What running one claim found.

    Attributes
    ----------
    name : str
        The claim's name.
    measurements : DataFrame
    checks : sequence of Check
        Each names one of the plots.
    plots : mapping
        Figures by name.
    text : str
        The checks, for the terminal.
    files : mapping
        The text of any further files, by path.
    """

    name: str
    measurements: pd.DataFrame
    checks: Sequence[Check]
    plots: Mapping[str, Figure]
    text: str
    files: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class Claim(Generic[Case]):
    """Something that could be false, and how to find out.

    A command runs the ``CLAIM`` of every module in its package. The table that the functions below
    receive has a row for each measured row, with the ``case``, its fields and the ``replicate``.

    Attributes
    ----------
    name : str
        Of its plot, its ``part`` of ``measurements.csv`` and its random streams. No other claim
        may have it.
    title : str
        What is measured. It heads the printed table, so it states no result.
    statements : sequence of str
        The labels of the paper's statements that it checks, if any.
    cases : function of the settings
        The frozen cases, slow ones first, each with its number of replicates.
    measure : function of a case and a generator
        One replicate, as a row or a list of rows. It neither plots nor prints.
    analyse : function of the table
        The checks.
    plot : function of the table and the checks
        A figure; or several by name, and then a check that names none is shown by the first.
    describe : function of the checks, optional
        The printed text, where the usual table would not do.
    files : function of the table, optional
        The text of further result files, by path.
    """

    name: str
    title: str
    statements: Sequence[str]
    cases: Callable[[Settings], Mapping[Case, int]]
    measure: Measure[Case]
    analyse: Callable[[pd.DataFrame], Sequence[Check]]
    plot: Callable[[pd.DataFrame, Sequence[Check]], Figure | Mapping[str, Figure]]
    describe: Callable[[Sequence[Check]], str] | None = None
    files: Callable[[pd.DataFrame], Mapping[str, str]] | None = None

    def __post_init__(self) -> None:
        for label in self.statements:
            statement(label)  # a mistyped label fails on import, before anything has run

    def measurements(self, settings: Settings) -> pd.DataFrame:
        """Measure every case, or read it from the cache.

        Parameters
        ----------
        settings : Settings

        Returns
        -------
        DataFrame
            The table for ``analyse`` and ``plot``.
        """
        replicates = self.cases(settings)
        return run_replicates(
            self.measure,
            replicates,
            lambda case: replicates[case],
            settings,
            study=self.name,
            keep_cases=True,
        )

    def run(self, settings: Settings) -> Evidence:
        """Measure, analyse and plot.

        Parameters
        ----------
        settings : Settings

        Returns
        -------
        Evidence

        Raises
        ------
        ValueError
            If the ledger or the report would have no place for one of the checks.
        """
        table = self.measurements(settings)
        checks = self.analyse(table)
        drawn = self.plot(table, checks)
        plots = {self.name: drawn} if isinstance(drawn, Figure) else drawn
        first_plot = next(iter(plots))
        checks = [replace(check, plot=check.plot or first_plot) for check in checks]
        for check in checks:
            self._require_a_place_for(check, plots)
        return Evidence(
            name=self.name,
            measurements=table.drop(columns="case"),
            checks=checks,
            plots=plots,
            text=self.describe(checks) if self.describe else section(self.title, checks),
            files=self.files(table) if self.files else {},
        )

    def _require_a_place_for(self, check: Check, plots: Mapping[str, Figure]) -> None:
        where = f"the check {check.claim!r} of the claim {self.name!r}"
        label = check.paper_label
        if check.plot not in plots:
            raise ValueError(f"{where} names the plot {check.plot!r}, which was not drawn")
        if label is None:
            return
        if label not in self.statements:
            raise ValueError(f"{where} has the label {label!r}, which the claim does not list")
        if check.reading == "control":
            raise ValueError(f"{where} is a control, so its paper_label must be None")
