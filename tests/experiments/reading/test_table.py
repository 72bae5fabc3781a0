from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    delimiter=st.sampled_from([",", ";", "\t", " ", "   ", ", ", "|"]),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "Measurements", "Survey of 2024, second run"]),
    header=st.booleans(),
    trailing=st.booleans(),
)
def test_every_way_of_saving_gives_the_same_table(
    read, values, delimiter, decimal, encoding, newline, title, header, trailing
):
    quote = '"' if decimal in delimiter else ""
    rows = [[quote + str(x).replace(".", decimal) + quote for x in row] for row in values]
    if header:
        rows.insert(0, ["Höhe", "Größe"])
    ending = delimiter if trailing else ""
    lines = [delimiter.join(row) + ending for row in rows]
    if header:
        lines.insert(0, title)
    table = read(newline.join(lines).encode(encoding))
    assert_allclose(table.values, values)
    assert table.names == (["Höhe", "Größe"] if header else ["column 1", "column 2"])


def test_what_is_left_out_is_reported(read, values):
    rows = [f"{i},n{i},{a},5,{b}" for i, (a, b) in enumerate(values)]
    extra = ["6,x,n/a,5,1.0", "7,y,1.0,5,2.0,3.0", ",Total,22,30,1400"]
    table = read("\n".join(["A title", "id,name,a,flat,b", *rows, *extra]))
    assert table.names == ["a", "b"]
    assert_allclose(table.values, values)
    notes = " ".join(table.notes)
    for phrase in (
        "line 1: above",
        "'id': it only counts",
        "'name': it does not hold",
        "'flat': it is constant",
        "line 9: a value is missing",
        "line 10: more cells",
        "line 11: a total",
    ):
        assert phrase in notes
