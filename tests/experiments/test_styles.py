from experiments.styles import markers, method_colors
from hte.study.plots import COLORS


def test_a_known_method_keeps_its_colour_and_a_new_one_takes_nobody_s():
    colors = method_colors(["new", "AHTE"])
    assert colors["AHTE"] == COLORS["AHTE"]
    assert colors["new"] not in COLORS.values()


def test_colours_and_markers_never_run_out():
    methods = [f"method {i}" for i in range(40)]
    assert len(set(method_colors(methods).values())) == 40
    assert len(set(markers(40))) == 40
