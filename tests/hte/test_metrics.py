import numpy as np
import pytest

from hte import anll, mae


def test_anll_uses_the_paper_s_floor():
    assert anll([np.log(0.5), -np.inf]) == pytest.approx((np.log(2) + 52 * np.log(2)) / 2)


def test_mae_refuses_to_broadcast():
    assert mae([1, 2], [2, 5]) == 2
    with pytest.raises(ValueError, match="shape"):
        mae([[1], [2]], [2, 5])
