"""What a step of the lesson shows: sliders, and a frame of panels for each of their positions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

Value = TypeVar("Value")
#: An area is a closed outline, and segments join their points in pairs.
Kind = Literal["line", "area", "dots", "segments"]
#: The classes of lesson.css that give a mark its colour and its stroke.
Style = Literal[
    "single", "ensemble", "ensemble thin", "bias", "variance", "data", "neutral", "truth", "faint"
]


@dataclass(frozen=True)
class Control(Generic[Value]):
    """A slider.

    Parameters
    ----------
    label : str
    values : sequence
        One for each of its positions.
    start : one of ``values``
        Where it stands when the page opens.
    text : callable
        How a value is shown. By default, as a number with thousands separators.
    """

    label: str
    values: Sequence[Value]
    start: Value
    text: Callable[[Value], str] = "{:,}".format

    @property
    def start_index(self) -> int:
        """The position of ``start``."""
        return self.values.index(self.start)

    @property
    def options(self) -> list[str]:
        """The text at each position."""
        return [self.text(value) for value in self.values]


@dataclass(frozen=True)
class Axis:
    """An axis of a panel.

    Parameters
    ----------
    label : str
    low, high : float
        Its range. Marks are cut off beyond it.
    log : bool
        Whether it is logarithmic.
    """

    label: str
    low: float
    high: float
    log: bool = False


@dataclass(frozen=True)
class Mark:
    """Something drawn in a panel.

    Parameters
    ----------
    kind : Kind
    style : Style
    x, y : arrays of m values each, or two numbers
        Its points, in the units of the axes.
    label : str
        Its entry in the legend; empty for none. Marks with the same label share one.
    """

    kind: Kind
    style: Style
    x: ArrayLike
    y: ArrayLike
    label: str = ""


@dataclass(frozen=True)
class Panel:
    """One picture.

    Parameters
    ----------
    title : str
        What is drawn. It must hold at every position of the sliders.
    x, y : Axis
    marks : sequence of Mark
        From the back to the front.
    square : bool
        Whether both axes have the same length on the page.
    """

    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    square: bool = False


@dataclass(frozen=True)
class Frame:
    """What a step shows at one position of its sliders.

    Parameters
    ----------
    panels : sequence of Panel
    readouts : mapping
        The numbers beside the panels, as text, by name.
    """

    panels: Sequence[Panel]
    readouts: Mapping[str, str]


@dataclass(frozen=True)
class Scene:
    """The pictures of one step.

    Parameters
    ----------
    controls : sequence of Control
    frame : callable
        From one value of each control, in their order, to a ``Frame``.
    """

    controls: Sequence[Control]
    frame: Callable[..., Frame]


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, style: Style, label: str = "") -> Mark:
    """The area between two curves.

    Parameters
    ----------
    x, low, high : arrays of m values each
    style, label
        As for ``Mark``.

    Returns
    -------
    Mark
        Its outline runs out along ``low`` and back along ``high``.
    """
    outline_x = np.append(x, np.flip(x))
    outline_y = np.append(low, np.flip(high))
    return Mark("area", style, outline_x, outline_y, label)


def signed(value: float) -> str:
    """Write a slope with three decimals and a true minus sign.

    Parameters
    ----------
    value : float

    Returns
    -------
    str
    """
    return f"{value:.3f}".replace("-", "−")
