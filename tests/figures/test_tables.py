import itertools

import pandas as pd
import pytest

from experiments.summaries import summarise
from experiments.tables import Table
from figures.tables import draw


@pytest.mark.parametrize("count", [1, 5, 12])
def test_the_picture_has_room_for_any_number_of_methods(count):
    runs = pd.DataFrame(
        {"dataset": "I", "d": 2, "method": f"method {i}", "ANLL": anll}
        for i in range(count)
        for anll in (-10.1, -10.2)
    )
    figure = draw(Table("Title", summarise(runs)))
    figure.draw_without_rendering()
    cells = [text.get_window_extent() for text in figure.axes[0].texts if text.get_text()]
    assert len(cells) == 5 + 2 * count
    assert not any(a.overlaps(b) for a, b in itertools.combinations(cells, 2))
    assert max(cell.x1 for cell in cells) < figure.bbox.x1
