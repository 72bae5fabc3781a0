import numpy as np
from scipy.spatial.distance import cdist

from theory_checks.covering.nets import farthest_first


def test_greedy_radii_match_brute_force():
    members = np.random.default_rng(0).random((40, 128)) < 0.4
    distances = np.rint(128 * cdist(members, members, "hamming"))
    centres = [0]
    expected = []
    for _ in range(10):
        nearest = distances[centres].min(axis=0)
        expected.append(nearest.max())
        centres.append(nearest.argmax())
    assert farthest_first(np.packbits(members, axis=1).view(np.uint64), 10).tolist() == expected
