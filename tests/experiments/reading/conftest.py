import numpy as np
import pytest

from experiments.reading import read_table


@pytest.fixture
def values():
    """A small table, with both signs and a value in the thousands."""
    return np.array(
        [[1.5, -20.25], [0.75, 3.5], [12.25, 1400.5], [-3.5, 0.25], [8.75, 6.5], [2.25, 9.75]]
    )


@pytest.fixture
def body(values):
    """Those values as the lines of a CSV file."""
    return "".join(f"{a},{b}\n" for a, b in values)


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read it as a table."""

    def read(content, **options):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, **options)

    return read
