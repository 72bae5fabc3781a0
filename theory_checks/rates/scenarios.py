"""What is measured: densities, estimators, the theorems' rates, and the design of each run.

Sizes, bandwidths and replicates follow from the exact risk by the rules here, and never depend on
the results of the run.
"""

import functools
import math
from dataclasses import dataclass, replace
from typing import Self

from scipy.optimize import brentq

from hte.densities import HolderDensity, TailedDensity
from theory_checks.exact_risk import best_bandwidth, error_terms
from theory_checks.paper.bandwidths import widest_bandwidth

FIXED_T = 10  # the C^{0,alpha} theorems need T to stay bounded
ETA = 1.0  # the tail parameter
LADDER = (0.5, 2**-0.5, 1.0, 2**0.5)  # multiples of the best L2 bandwidth, tried for every norm
SUP_SHRINK = 0.5  # of the theorem's bandwidth: a wave's worst bias is several times its mean bias
EXACT_SIZES = tuple(2**j for j in range(30, 41))
LARGEST_SIMULATED = 2**25

FIXED_BANDWIDTH = "fixed bandwidth"
SINGLE_AS_ENSEMBLE = "single claimed fast"
ROUGH_AS_SMOOTH = "rough density claimed smooth"


@dataclass(frozen=True)
class Scenario:
    """An estimator on a C^{k,alpha} density in d dimensions.

    With a ``tail`` the error is the L1 distance over R^d; without, any norm on the interior of a
    box. A ``control`` makes a claim that is false.
    """

    d: int
    k: int
    alpha: float
    estimator: str  # "single" or "ensemble"
    tail: str = ""
    control: str = ""

    @classmethod
    def controls(cls, d: int) -> list[Self]:
        return [
            cls(d, 0, 0.5, "single", control=FIXED_BANDWIDTH),
            cls(d, 1, 1.0, "single", control=SINGLE_AS_ENSEMBLE),
            cls(d, 0, 0.5, "ensemble", control=ROUGH_AS_SMOOTH),
        ]

    @property
    def box(self) -> HolderDensity:
        # On the line, more periods give more cells to average over; elsewhere cells abound.
        return HolderDensity(self.d, self.k, self.alpha, periods=4 if self.d == 1 else 2)

    @property
    def density(self) -> HolderDensity | TailedDensity:
        return TailedDensity(self.d, self.alpha, tail=self.tail, eta=ETA) if self.tail else self.box

    @property
    def claimed_smoothness(self) -> float:
        return 2.0 if self.control == ROUGH_AS_SMOOTH else self.k + self.alpha

    @property
    def rate(self) -> float:
        """The r of the claim that the error is O((log n / n)^r)."""
        s = self.claimed_smoothness
        if self.tail == "polynomial":
            return s * ETA / ((1 + ETA) * (2 * s + self.d) - s)
        return s / (2 * s + self.d)

    def extra_log_factor(self, n: float) -> float:
        """What the claim allows beyond (log n / n)^r: a power of log n for exponential tails."""
        power = self.d / ETA * (self.alpha + self.d) / (2 * self.alpha + self.d)
        return math.log(n) ** power if self.tail == "exponential" else 1.0

    def unrounded_transforms(self, n: float) -> float:
        """1, a constant, or the C^{1,alpha} theorem's T_n = n^(2 alpha / (2 (1 + alpha) + d))."""
        s = self.claimed_smoothness
        if self.estimator == "single":
            return 1
        return FIXED_T if s <= 1 else n ** (2 * (s - 1) / (2 * s + self.d))

    def n_transforms(self, n: float) -> int:
        return math.ceil(self.unrounded_transforms(n))

    def sizes(self, count: int) -> list[int]:
        """Doubling sizes, from the first at which the best cells fit inside the box's margin."""
        return [_first_size(replace(self, tail="")) * 2**j for j in range(count)]

    def reference_bandwidth(self, n: float) -> float:
        """The centre of the ladder: the minimiser of the exact L2 risk on the box."""
        if self.control == FIXED_BANDWIDTH:
            return self.theorem_bandwidth(self.sizes(1)[0])
        return self._unit * best_bandwidth(self.box, n, self.n_transforms(n))

    def theorem_bandwidth(self, n: float) -> float:
        """The theorem's sequence, times a constant that only fixes the unit of length."""
        first = self.sizes(1)[0]
        start = self._unit * _bias_led_bandwidth(self.box, first, self.n_transforms(first))
        return start * self._sequence(n) / self._sequence(first)

    def cells(self, n: float) -> float:
        """About how many of the widest cells the error is averaged over."""
        low, high = self.box.interior
        return ((high - low) * self._unit / self.reference_bandwidth(n)) ** self.d

    def maximum_drift(self, first: int, last: int) -> float:
        """The slope of sqrt(log cells / log n) between two sizes, against n / log n.

        A maximum of noise over the cells grows like sqrt(log cells), where the theorems allow
        sqrt(log n). The ratio tends to a constant, but slowly, and meanwhile it tilts the slope.
        """
        start, end = (math.log(self.cells(n)) / math.log(n) for n in (first, last))
        span = math.log(last / math.log(last) / (first / math.log(first)))
        return max(math.log(end / start) / 2 / span, 0.0)

    def _sequence(self, n: float) -> float:
        s, d = self.claimed_smoothness, self.d
        if self.tail == "polynomial":
            return (math.log(n) / n) ** ((1 + ETA) / ((1 + ETA) * (2 * s + d) - s))
        shrink = math.log(n) ** (-d / ETA) if self.tail == "exponential" else 1.0
        return (shrink * math.log(n) / n) ** (1 / (2 * s + d))

    @property
    def _unit(self) -> float:
        """Converts a bandwidth on the box to one for a tailed density, whose wave has period 1."""
        if not self.tail:
            return 1.0
        periods, extent = self.box.periods, 2 if self.tail == "compact" else 3
        return periods * (extent / periods) ** (self.d / (2 * self.alpha + self.d))


@functools.cache
def _first_size(scenario: Scenario) -> int:
    n, limit = 2 ** (10 + scenario.d), 0.99 * widest_bandwidth(scenario.box)
    while n < 2**60 and best_bandwidth(scenario.box, n, scenario.n_transforms(n)) >= limit:
        n *= 2
    return n


@functools.cache
def _bias_led_bandwidth(density: HolderDensity, n: int, T: int) -> float:
    """The h at which approximation is two thirds of the squared error.

    Were estimation to lead, any density would show the theorem's slope, however rough.
    """

    def excess(h: float) -> float:
        approximation, estimation = error_terms(density, n, h, T)
        return approximation - 2 * estimation

    widest = widest_bandwidth(density)
    return widest if excess(widest) < 0 else float(brentq(excess, 1e-3 / n, widest))
