"""The paper's partition, whose cells are cut off at the edge of a box, for d = 1 and 2."""

import functools
from dataclasses import dataclass

import numpy as np

from hte import HTE
from hte.arrays import Array
from hte.densities import Density
from hte.transforms import Transforms

_CORNERS = {1: np.array([[0.0], [1.0]]), 2: np.array([[0.0, 0.0], [1, 0], [1, 1], [0, 1]])}
_NEGLIGIBLE = 1e-12  # of a whole cell's volume: rounding error, not a sliver


@dataclass(frozen=True)
class ClippedPartition:
    """The cells of transform t within [low, high]^d, named by their indices floor(H(x)).

    All the rest of space is one more cell. Its volume is infinite, so a histogram is 0 there.
    """

    transforms: Transforms
    low: float
    high: float
    t: int = 0

    def __post_init__(self) -> None:
        if self.dim not in _CORNERS:
            raise ValueError(f"cells can be clipped for d = 1 and 2 only, not d = {self.dim}")

    @property
    def dim(self) -> int:
        return len(self.transforms.origin)

    @property
    def whole_volume(self) -> float:
        return float(np.exp(self.transforms.log_volumes[self.t]))

    def contains(self, x: Array) -> np.ndarray:
        return np.asarray(((x >= self.low) & (x <= self.high)).all(axis=1))

    def locate(self, x: Array) -> Array:
        return np.floor(self.transforms.apply(self.t, x))

    def cells(self) -> Array:
        """The indices of all cells that meet the box."""
        ends = self.locate(self.low + (self.high - self.low) * _CORNERS[self.dim])
        ranges = [np.arange(axis.min(), axis.max() + 1) for axis in ends.T]
        indices = np.stack(np.meshgrid(*ranges), axis=-1).reshape(-1, self.dim)
        return indices[self.volumes(indices) > _NEGLIGIBLE * self.whole_volume]

    def volumes(self, indices: Array) -> Array:
        return self._simplices(indices)[1].sum(axis=1)

    def masses(self, density: Density, indices: Array, order: int = 4) -> Array:
        """P(A) by Gauss quadrature, exact for polynomials of degree 2 order - 2."""
        corners, sizes = self._simplices(indices)
        nodes, weights = _simplex_rule(self.dim, order)
        used = np.abs(sizes) > _NEGLIGIBLE * self.whole_volume
        points = (nodes @ corners[used]).reshape(-1, self.dim).clip(self.low, self.high)
        sizes[used] *= density.pdf(points).reshape(-1, len(weights)) @ weights
        return (sizes * used).sum(axis=1)

    def population(self, density: Density, x: Array, order: int = 4) -> Array:
        """f_{P,H} at the points x."""
        inside, values = self.contains(x), np.zeros(len(x))
        indices, where = np.unique(self.locate(x[inside]), axis=0, return_inverse=True)
        values[inside] = (self.masses(density, indices, order) / self.volumes(indices))[where]
        return values

    def estimate(self, single: HTE, share: float, x: Array) -> Array:
        """f_{D,H} at x, from this transform's histogram of the ``share`` of the data in the box."""
        inside, values = self.contains(x), np.zeros(len(x))
        kept = self.volumes(self.locate(x[inside])) / self.whole_volume
        values[inside] = share * single.pdf(x[inside]) / kept
        return values

    def _simplices(self, indices: Array) -> tuple[Array, Array]:
        """Each clipped cell as signed simplices: corners (m, k, d + 1, d) and sizes (m, k)."""
        outline = self.transforms.invert(self.t, indices[:, None] + _CORNERS[self.dim])
        if self.dim == 1:
            outline = outline.clip(self.low, self.high)
            return outline[:, None], outline[:, 1] - outline[:, 0]
        # Break each edge where it crosses a side of the box, then clamp the outline into the box.
        # What lay outside collapses onto the sides, where it encloses no area.
        step = np.roll(outline, -1, axis=1) - outline
        with np.errstate(divide="ignore", invalid="ignore"):
            crossings = [(side - outline) / step for side in (self.low, self.high)]
        along = np.concatenate([np.zeros((*step.shape[:2], 1)), *crossings], axis=2)
        along = np.sort(np.nan_to_num(along).clip(0, 1), axis=2)
        path = (outline[:, :, None] + along[..., None] * step[:, :, None]).reshape(len(step), -1, 2)
        path = path.clip(self.low, self.high)
        hub = np.broadcast_to(path.mean(axis=1, keepdims=True), path.shape)
        following = np.roll(path, -1, axis=1)
        a, b = path - hub, following - hub
        areas = (a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]) / 2
        return np.stack([hub, path, following], axis=2), areas


@functools.cache
def _simplex_rule(dim: int, order: int) -> tuple[Array, Array]:
    """Barycentric nodes, and weights that sum to 1: on a triangle, the collapsed square's."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    u, w = (nodes + 1) / 2, weights / 2
    if dim == 1:
        return np.column_stack([1 - u, u]), w
    out, across = np.repeat(u, order), np.tile(u, order)
    nodes = np.column_stack([1 - out, out * (1 - across), out * across])
    return nodes, 2 * out * np.outer(w, w).ravel()
