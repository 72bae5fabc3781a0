import jinja2
import pytest

from hte.study import pages


@pytest.fixture
def render(tmp_path, monkeypatch, request):
    package = tmp_path / f"pages_of_{request.node.name}"
    (package / "templates").mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "templates" / "t.html").write_text("{{ text }} {{ text | paragraphs }}")
    monkeypatch.syspath_prepend(tmp_path)
    return lambda **context: pages.render(package.name, "t.html", **context)


def test_text_stays_text_around_formulas_and_code(render):
    page = render(text="<b>1 & $x^2$, `<i>` and $5")
    assert "<b>" not in page
    assert "<i>" not in page
    assert "<msup>" in page
    assert "<code>&lt;i&gt;</code> and $5</p>" in page


def test_a_missing_value_is_an_error(render):
    with pytest.raises(jinja2.UndefinedError):
        render()


def test_a_logarithm_stands_apart_from_its_argument(render):
    assert "<mi>log</mi><mspace" in render(text=r"$n/\log n$")
