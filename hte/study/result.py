"""What a study hands back, and how it reaches the disk and the terminal."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from hte.study.files import write_atomically, write_csv, write_summary
from hte.study.plots import save_figure
from hte.study.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Result:
    """What a command writes and prints.

    Attributes
    ----------
    name : str
        The command's module, and its folder under ``--out``.
    measurements : DataFrame
        A row for each replicate and setting.
    plots : mapping
        Figures by file name, without a suffix.
    text : str
        What the command prints.
    files : mapping
        The text of any further files, by their path within the folder.
    summary : mapping
        What ``summary.json`` holds after the provenance.
    """

    name: str
    measurements: pd.DataFrame
    plots: Mapping[str, Figure]
    text: str
    files: Mapping[str, str] = field(default_factory=dict)
    summary: Mapping[str, Any] = field(default_factory=dict)

    def save(self, settings: Settings) -> None:
        """Write the result files under ``settings.out``."""
        folder = settings.out / self.name
        write_csv(folder / "measurements.csv", self.measurements)
        write_summary(folder, settings, **self.summary)
        for name, content in self.files.items():
            write_atomically(folder / name, content)
        for name, figure in self.plots.items():
            save_figure(figure, folder, name)

    def publish(self, settings: Settings) -> None:
        """Save the result files, then print the table."""
        self.save(settings)
        print(f"{self.text}\n\nPlots and numbers: {settings.out / self.name}")
