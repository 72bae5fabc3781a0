"""The compiled loops that grow one adaptive tree and descend it.

A tree is three arrays with a row for each node: ``links`` (the split's axis, the left child, whose
sibling follows it, and the number of rows), ``values`` (the split's threshold, the node's mass and
its log density) and ``boxes`` (lower and upper corner). A leaf has child 0.
"""

import numpy as np

from hte.arrays import Array
from hte.runtime import kernel

AXIS, CHILD, ROWS = range(3)
THRESHOLD, MASS, LOG_DENSITY = range(3)
#: Values closer than this, relative to their size, differ by rounding only.
ROUNDING = 2.0**-44
_BLOCK = 256


@kernel
def rotate(X: Array, rotation: Array, Z: Array) -> None:
    """Z = R X, for points stored by column. The fixed order of sums makes it reproducible."""
    for j in range(len(X)):
        z = Z[j]
        for i in range(X.shape[1]):
            z[i] = 0.0
        for k in range(len(X)):
            a, x = rotation[j, k], X[k]
            for i in range(len(x)):
                z[i] += a * x[i]


@kernel
def _neighbours(z: Array, pivot: float) -> tuple[int, float, float]:
    """How many values lie below the pivot, the largest of them, and the smallest of the rest."""
    count, below, above = 0, -np.inf, np.inf
    for i in range(len(z)):
        count += z[i] < pivot
        below = max(below, z[i] if z[i] < pivot else -np.inf)
        above = min(above, np.inf if z[i] < pivot else z[i])
    return count, below, above


@kernel
def _order_statistics(z: Array, rank: int, work: Array) -> tuple[float, float]:
    """The values of this rank and the next, by a quickselect without unpredictable branches."""
    size, above, turn = len(z), np.inf, 0
    while size > 1:
        a, b, c = z[0], z[size // 2], z[size - 1]
        pivot = max(min(a, b), min(max(a, b), c))
        smaller, larger = work[turn], work[turn + 1]
        less, more = 0, 0
        for i in range(size):
            smaller[np.uint64(less)] = larger[np.uint64(more)] = z[i]
            less += z[i] < pivot
            more += z[i] > pivot
        if rank < less:
            z, size, above = smaller, less, pivot
        elif rank >= size - more:
            z, rank, size = larger, rank - (size - more), more
        else:
            if rank + 1 < size - more:
                return pivot, pivot
            for i in range(more):
                above = min(above, larger[i])
            return pivot, above
        turn = 2 - turn
    return z[0], above


@kernel
def _threshold(z: Array, mean: float, tolerance: float, work: Array) -> float:
    """Algorithm 2's quantile, moved to the next gap if it falls among tied values."""
    last = len(z) - 1
    rank = int(0.6 * last)
    count, below, above = _neighbours(z, mean - tolerance)
    leans_left = count <= rank or (
        count == rank + 1 and mean - tolerance <= below + (0.6 * last - rank) * (above - below)
    )
    position = (0.618 if leans_left else 0.382) * last
    below, above = _order_statistics(z, int(position), work)
    if above - below > tolerance:
        return below + max(position - int(position), 0.001) * (above - below)
    tied = below
    count, below, above = _neighbours(z, tied + tolerance)
    if count > last:
        count, below, above = _neighbours(z, tied - tolerance)
    return (below + above) / 2


@kernel
def grow(
    Z: Array,
    min_rows: int,
    padding: float,
    noise: float,
    links: np.ndarray,
    values: Array,
    boxes: Array,
) -> int:
    """Split until no cell has more than ``min_rows`` distinguishable rows; return the node count.

    Z holds the rotated points by column, and their weights in its last row; it is reordered.
    A face that no split made lies ``padding`` mean gaps beyond the node's last sample. ``noise``
    is the rounding error of the data. Returns 0 if the arrays are too short.
    """
    d, n = len(Z) - 1, Z.shape[1]
    starts, outer = np.zeros(len(links), np.int64), np.ones((len(links), 2, d), np.bool_)
    moments, work, pending = np.empty((3, d)), np.empty((4, n + 1)), np.zeros(n + 1, np.int64)
    means, variances, ranges = moments[0], moments[1], moments[2]
    target = np.empty(n, np.uint32)
    links[0, ROWS], used, depth = n, 1, 1
    for j in range(d):
        boxes[0, 0, j], boxes[0, 1, j] = -np.inf, np.inf
    while depth:
        depth -= 1
        node = pending[depth]
        start, rows = np.uint64(starts[node]), np.uint64(links[node, ROWS])
        size = 0.0
        for j in range(d):
            first = low = high = Z[j, start]
            total = squares = 0.0
            for i in range(start, start + rows):
                z = Z[j, i]
                low, high = min(low, z), max(high, z)
                total += z - first
                squares += (z - first) ** 2
            means[j], variances[j] = first + total / rows, squares / rows - (total / rows) ** 2
            ranges[j], size = high - low, max(size, max(abs(low), abs(high)))
            if high - low > 4 * (noise + ROUNDING * max(abs(low), abs(high))):
                margin = padding * (high - low) / (rows - 1.0)
                if outer[node, 0, j]:
                    boxes[node, 0, j] = max(boxes[node, 0, j], low - margin)
                if outer[node, 1, j]:
                    boxes[node, 1, j] = min(boxes[node, 1, j], high + margin)
        mass = 0.0
        for i in range(start, start + rows):
            mass += Z[d, i]
        log_density = np.log(mass)
        for j in range(d):
            log_density -= np.log(boxes[node, 1, j] - boxes[node, 0, j])
        links[node, AXIS] = links[node, CHILD] = 0
        values[node, THRESHOLD], values[node, MASS], values[node, LOG_DENSITY] = (
            0.0,
            mass,
            log_density,
        )
        if links[node, ROWS] <= min_rows:
            continue

        tolerance, least, most = noise + ROUNDING * size, np.inf, -np.inf
        for j in range(d):
            least, most = min(least, variances[j]), max(most, variances[j])
        axis, best = -1, 0.0
        for j in range(d):
            scaled = 0.5 + 2 * (variances[j] - least) / (most - least) if most > least else 1.0
            ratio = (boxes[node, 1, j] - boxes[node, 0, j]) / scaled
            if ranges[j] > 4 * tolerance and ratio > best:
                axis, best = j, ratio
        if axis < 0:
            continue
        if used + 2 > len(links):
            return 0
        along = Z[axis, start : start + rows]
        threshold = _threshold(along, means[axis], tolerance, work)

        left, right = 0, len(along) - 1
        for i in range(len(along)):
            goes_left = along[i] < threshold
            target[i] = left if goes_left else right
            left += goes_left
            right -= 1 - goes_left
        if left == 0 or left == len(along):  # the gap was lost to rounding
            continue
        for j in range(d + 1):
            for i in range(rows):
                work[0, target[i]] = Z[j, start + i]
            for i in range(rows):
                Z[j, start + i] = work[0, i]
        links[node, AXIS], links[node, CHILD], values[node, THRESHOLD] = axis, used, threshold
        for side in range(2):
            child = used + side
            starts[child] = starts[node] + side * left
            links[child, ROWS] = len(along) - left if side else left
            for face in range(2):
                for j in range(d):
                    boxes[child, face, j], outer[child, face, j] = (
                        boxes[node, face, j],
                        outer[node, face, j],
                    )
            boxes[child, 1 - side, axis], outer[child, 1 - side, axis] = threshold, False
            pending[depth + 1 - side] = child
        used, depth = used + 2, depth + 2
    return used


@kernel
def descend(
    X: Array,
    rotation: Array,
    links: np.ndarray,
    values: Array,
    boxes: Array,
    min_rows: np.ndarray,
    peaks: Array,
    sums: Array,
) -> None:
    """Add the tree's density at the columns of X to the running totals sums * exp(peaks).

    The totals have a row for each of the decreasing ``min_rows``: the tree for a larger one is
    the top of the tree for a smaller. A block descends in step, so no branch waits on the data.
    """
    d, n = X.shape
    block, Z, nodes = np.empty((d, _BLOCK)), np.empty((d, _BLOCK)), np.empty(_BLOCK, np.uint32)
    active = np.empty(_BLOCK, np.uint32)
    for first in range(0, n, _BLOCK):
        m = min(_BLOCK, n - first)
        for j in range(d):
            for i in range(_BLOCK):
                block[j, i] = X[j, min(first + i, n - 1)]
        rotate(block, rotation, Z)
        for i in range(m):
            nodes[i] = 0
        for level in range(len(min_rows)):
            count, limit = m, min_rows[level]
            for i in range(m):
                active[i] = i
            while count:
                moving = 0
                for a in range(count):
                    point = active[a]
                    node = nodes[point]
                    child = links[node, CHILD]
                    right = Z[links[node, AXIS], point] >= values[node, THRESHOLD]
                    splits = (child > 0) & (links[node, ROWS] > limit)
                    nodes[point] = child + np.uint32(right) if splits else node
                    active[np.uint64(moving)] = point
                    moving += splits
                count = moving
            for i in range(m):
                node, inside = nodes[i], True
                for j in range(d):
                    inside &= (Z[j, i] >= boxes[node, 0, j]) & (Z[j, i] <= boxes[node, 1, j])
                if inside:
                    value, peak = values[node, LOG_DENSITY], peaks[level, first + i]
                    if value > peak + 300:  # rescale only when the sum could overflow
                        sums[level, first + i] *= np.exp(peak - value)
                        peaks[level, first + i] = peak = value
                    sums[level, first + i] += np.exp(value - peak)
