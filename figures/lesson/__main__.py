"""Write lesson.html: one offline page that teaches what a convergence rate is."""

import json
import tomllib
from collections.abc import Mapping, Sequence
from html import escape

from figures.lesson import histograms, rates
from figures.lesson.pitfalls import pitfalls
from figures.lesson.scene import Scene, encode
from hte.study.cli import Parser, run_command
from hte.study.files import write_atomically
from hte.study.pages import page, paragraphs, resource, typeset
from hte.study.plots import COLORS, PALETTE
from hte.study.settings import Settings

_PACKAGE = "figures.lesson"


def scenes(settings: Settings) -> dict[str, Scene]:
    return {
        "shift": histograms.shifting(settings.seed),
        "tradeoff": histograms.bias_and_variance(settings.seed),
        "path": histograms.path_of_the_minimum(),
        "smoothness": rates.smoothness(),
        "averaging": rates.averaging(settings.seed),
        "dimension": rates.dimension(),
        "pitfalls": pitfalls(settings),
    }


def render(steps: Mapping[str, Scene]) -> str:
    text = tomllib.loads(resource(_PACKAGE, "text.toml"))
    frames = json.dumps(encode(steps), separators=(",", ":")).replace("<", r"\u003c")
    exercises = "".join(
        f"<li>{paragraphs(exercise['question'])}<details><summary>Answer</summary>"
        f"<pre>{escape(exercise['code'])}</pre>{paragraphs(exercise['answer'])}</details></li>"
        for exercise in text["exercises"]
    )
    body = [
        f"<h1>{escape(text['title'])}</h1>{paragraphs(text['introduction'])}",
        "<noscript><p>The pictures need JavaScript.</p></noscript>",
        *(
            _step(number, name, scene, text["steps"][name])
            for number, (name, scene) in enumerate(steps.items(), 1)
        ),
        f'<section id="exercises"><h2>Exercises</h2><ol>{exercises}</ol></section>',
        f'<section class="quiet">{paragraphs(text["credit"])}</section>',
        f'<script type="application/json" id="frames">{frames}</script>',
        f"<script>{resource(_PACKAGE, 'lesson.js')}</script>",
    ]
    colors = {
        "single": COLORS["single"],
        "ensemble": COLORS["ensemble"],
        "bias": PALETTE[2],
        "variance": PALETTE[4],
    }
    variables = "".join(f"--{name}: {color};" for name, color in colors.items())
    return page(
        text["title"],
        "\n".join(body),
        f":root {{ {variables} }}\n{resource(_PACKAGE, 'lesson.css')}",
    )


def _step(number: int, name: str, scene: Scene, text: Mapping[str, str]) -> str:
    sliders = "".join(
        f'<label for="{name}-{i}"><span>{escape(control.label)}<output></output></span></label>'
        f'<input id="{name}-{i}" type="range" min="0" max="{len(control.values) - 1}" '
        f'value="{control.start}">'
        for i, control in enumerate(scene.controls)
    )
    return (
        f'<section class="step" id="{name}"><h2>{number}. {escape(text["title"])}</h2>'
        f'<p>{typeset(text["prompt"])}</p><div class="stage"><div class="panels"></div>'
        f'<div class="controls">{sliders}<dl aria-live="polite"></dl></div></div>'
        f"{paragraphs(text['lesson'])}</section>"
    )


def run(settings: Settings) -> None:
    write_atomically(settings.out / "lesson.html", render(scenes(settings)))
    print(f"Open {settings.out / 'lesson.html'} in a browser.")


def main(argv: Sequence[str] | None = None) -> int:
    return run_command(Parser(_PACKAGE, __doc__), lambda settings, _: run(settings), argv)


if __name__ == "__main__":
    raise SystemExit(main())
