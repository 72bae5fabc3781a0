import pickle
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from scipy import stats

from hte import HTE
from theory_checks import measure_rate
from theory_checks.slopes import SlopeFit


@pytest.fixture(scope="module")
def fit():
    return measure_rate(lambda n: HTE(1), stats.norm(), [100, 1000, 10_000], claimed=-0.5)


def test_it_prints_its_findings_within_a_screen(fit):
    text = str(fit)
    for part in (f"{fit.slope:.3f}", "refuted", "10,000", "squared bias", "leads"):
        assert part in text
    assert "nan" not in text
    assert max(map(len, text.splitlines())) <= 100


def test_it_is_a_slope_fit_and_can_be_pickled(fit):
    assert isinstance(fit, SlopeFit)
    assert str(pickle.loads(pickle.dumps(fit))) == str(fit)


def test_a_notebook_gets_a_table_and_a_picture_and_text_stays_text(fit):
    page = replace(fit, notes=("<b>bold</b>",))._repr_html_()
    assert page.count("<tr>") == 4
    assert "data:image/png;base64,iVBOR" in page
    assert "&lt;b&gt;bold" in page


def test_the_plot_shows_the_table_and_the_claim_and_leaves_the_style_alone(fit):
    with matplotlib.rc_context({"font.size": 31}):
        errors, shares = fit.plot().axes
        assert matplotlib.rcParams["font.size"] == 31
    measured, claimed = errors.lines
    np.testing.assert_allclose(measured.get_ydata(), fit.table["error"])
    assert np.polyfit(*np.log(claimed.get_data()), 1)[0] == pytest.approx(-0.5)
    np.testing.assert_allclose(shares.lines[0].get_ydata(), fit.table["bias_share"])


def test_outside_l2_there_is_no_split():
    fit = measure_rate(lambda n: HTE(1), stats.norm(), [50, 100, 200], "sup", replicates=2)
    assert "bias" not in str(fit)
    assert len(fit.plot().axes) == 1
