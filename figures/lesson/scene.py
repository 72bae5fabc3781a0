"""What a step of the lesson shows, and its compact form for the page.

Every position of a step's controls has a frame, computed here down to plotting coordinates. The
page's script picks a frame and draws it; it knows no statistics.
"""

import itertools
import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

_UNITS = 1000  # coordinates are whole numbers from 0 to this
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Control:
    """A slider over ``values``, shown through ``text``."""

    label: str
    values: Sequence[Any]
    start: int = 0
    text: Callable[[Any], str] = "{:,}".format


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    log: bool = False

    def place(self, values: ArrayLike) -> list[int]:
        scale: Any = np.log if self.log else np.asarray
        share = (scale(np.asarray(values)) - scale(self.low)) / (scale(self.high) - scale(self.low))
        return np.rint(_UNITS * share.clip(-20, 20)).astype(int).ravel().tolist()

    def encode(self) -> dict[str, Any]:
        if self.log:
            first, last = math.floor(math.log10(self.low)), math.ceil(math.log10(self.high))
            steps = (1, 3) if self.high / self.low < 100 else (1,)
            ticks = [step * 10.0**power for power in range(first, last + 1) for step in steps]
        else:
            ticks = list(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(self.low, self.high))
        ticks = [tick for tick in ticks if 0 <= self.place(tick)[0] <= _UNITS]
        ticks = ticks[:: math.ceil(len(ticks) / 6)]
        return {"label": self.label, "ticks": [[self.place(t)[0], self._text(t)] for t in ticks]}

    def _text(self, tick: float) -> str:
        if self.log and not 1e-3 <= tick < 1e3 and math.log10(tick) % 1 == 0:
            return "10" + str(round(math.log10(tick))).translate(_SUPERSCRIPTS)
        return f"{round(tick, 9) + 0:g}".replace("-", "−")


@dataclass(frozen=True)
class Mark:
    """A ``line``, an ``area`` (a closed outline), ``dots``, or ``segments`` (points in pairs)."""

    kind: str
    style: str
    x: ArrayLike
    y: ArrayLike
    label: str = ""


@dataclass(frozen=True)
class Panel:
    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    square: bool = False


@dataclass(frozen=True)
class Frame:
    panels: Sequence[Panel]
    readouts: Mapping[str, str]


@dataclass(frozen=True)
class Scene:
    """``frame`` takes one value from each control."""

    controls: Sequence[Control]
    frame: Callable[..., Frame]


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, style: str, label: str = "") -> Mark:
    return Mark("area", style, np.append(x, np.flip(x)), np.append(low, np.flip(high)), label)


def signed(value: float) -> str:
    return f"{value:.3f}".replace("-", "−")


def encode(scenes: Mapping[str, Scene]) -> dict[str, Any]:
    """All frames, with whatever they have in common stored once in ``pool``."""
    pool: dict[str, int] = {}

    def shared(value: Any) -> int:
        return pool.setdefault(json.dumps(value), len(pool))

    def panel(p: Panel) -> int:
        marks = [
            [m.kind, m.style, m.label, shared(p.x.place(m.x)), shared(p.y.place(m.y))]
            for m in p.marks
        ]
        axes = {"x": shared(p.x.encode()), "y": shared(p.y.encode())}
        return shared(
            {"title": p.title, "square": p.square, "marks": list(map(shared, marks)), **axes}
        )

    steps = {}
    for name, scene in scenes.items():
        frames = {}
        for position in itertools.product(*(range(len(c.values)) for c in scene.controls)):
            frame = scene.frame(
                *(c.values[i] for c, i in zip(scene.controls, position, strict=True))
            )
            frames["-".join(map(str, position))] = [
                list(map(panel, frame.panels)),
                list(frame.readouts.items()),
            ]
        steps[name] = {
            "options": [list(map(c.text, c.values)) for c in scene.controls],
            "frames": frames,
        }
    return {"units": _UNITS, "steps": steps, "pool": list(map(json.loads, pool))}
