import itertools
import tomllib

import pytest

from figures.lesson.__main__ import main, scenes
from hte.study.pages import resource
from hte.study.settings import Settings

EXERCISES = tomllib.loads(resource("figures.lesson", "text.toml"))["exercises"]


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    out = tmp_path_factory.mktemp("lesson")
    assert main(["--out", str(out), "--jobs", "1"]) == 0
    return out / "lesson.html", scenes(Settings(out=out, jobs=1))


def readouts(section):
    return dict(zip(*(section.locator(tag).all_inner_texts() for tag in ("dt", "dd")), strict=True))


def test_the_page_is_small(lesson):
    assert lesson[0].stat().st_size < 5e6


def test_every_control_shows_python_s_values_by_keyboard(lesson, browse):
    path, steps = lesson
    page = browse(path)
    assert page.locator(".step").count() == 7
    for name, scene in steps.items():
        section, values = page.locator(f"#{name}"), [c.values[c.start] for c in scene.controls]
        for i, control in enumerate(scene.controls):
            pictures = set()
            for key, value in zip(
                itertools.chain(["Home"], itertools.repeat("ArrowRight")),
                control.values,
                strict=False,
            ):
                section.locator("input").nth(i).press(key)
                values[i] = value
                frame = scene.frame(*values)
                assert readouts(section) == frame.readouts
                assert section.locator("output").nth(i).inner_text() == control.text(value)
                assert section.locator("figure svg svg path").count() == sum(
                    len(p.marks) for p in frame.panels
                )
                pictures.add(section.locator(".panels").inner_html())
            assert len(pictures) == len(control.values)


def test_a_phone_shows_it_whole_and_takes_touch(lesson, browse):
    page = browse(lesson[0], viewport={"width": 360, "height": 740}, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    slider = page.locator("#dimension input").first
    slider.tap(position={"x": 2, "y": 15})
    assert readouts(page.locator("#dimension"))["slope"] == "−0.400"
    assert not page.locator("#exercises pre").first.is_visible()
    page.locator("#exercises summary").first.tap()
    assert page.locator("#exercises pre").first.is_visible()


def test_the_numbers_are_the_textbook_ones(lesson):
    def number(step, name, *values):
        text = lesson[1][step].frame(*values).readouts[name]
        return float(text.split()[0].replace("−", "-").replace(",", ""))

    assert number("path", "slope", 500 * 2**12) == pytest.approx(-1 / 3, abs=0.005)
    assert number("smoothness", "slope at large n", 0.5, 1) == pytest.approx(-1 / 4, abs=0.002)
    assert number("averaging", "slope at large n", 4) == pytest.approx(-1 / 3, abs=0.002)
    assert number("averaging", "slope at small n", 2048) == pytest.approx(-2 / 5, abs=0.015)
    assert number("dimension", "times as much data", 10, 1.0) == 2**12
    assert number("pitfalls", "slope at the theorem's h", 8, "too smooth", 40, 1) == pytest.approx(
        -0.25, abs=0.03
    )
    assert number("pitfalls", "slope at the best h", 8, "too smooth", 40, 1) < -0.33


@pytest.mark.parametrize(
    ("exercise", "slope"),
    list(zip(EXERCISES, (-1 / 3, 0, -2 / 5, -0.37, -0.1, -1 / 5), strict=True)),
)
def test_each_answer_runs_and_finds_the_slope_that_it_states(exercise, slope):
    scope = {}
    exec(exercise["code"], scope)
    assert scope["fit"].slope == pytest.approx(slope, abs=0.05)
