"""Which classes are searched, and how hard."""

from dataclasses import dataclass

from theory_checks.vc.family import Family
from theory_checks.vc.search import Case, Points

E = "2.718"  # just below e, so a certificate for this ratio holds for e too


@dataclass(frozen=True)
class Plan:
    """Search up to ``largest`` points: ``steps`` counts up to ``frontier``, a few beyond it."""

    family: Family
    frontier: int
    largest: int
    steps: int
    start: Points = ()

    def cases(self, effort: float) -> list[Case]:
        steps = max(1, round(self.steps * effort))
        cases = [
            Case(self.family, k, steps if k <= self.frontier else 1 + steps // 20)
            for k in range(1, self.largest + 1)
        ]
        return (
            [*cases, Case(self.family, len(self.start), steps, self.start)] if self.start else cases
        )


# Starting points for the two refutations in the plane. Their witnesses are computed each time.
_SIX_FOR_CELLS = ((445, 537), (-232, 532), (-427, 295), (-355, -179), (92, -434), (596, -113))
_SIX_FOR_SPLITS = ((2, 4), (4, 0), (7, 1), (3, 5), (7, 0), (0, 6))

PLANS = (
    Plan(Family("cell", 1, ratio=E), 3, 8, 300),
    Plan(Family("union", 1), 5, 8, 500),
    *(Plan(Family("oblique", 1, splits=p), 8, 8, 1000) for p in (2, 3)),
    Plan(Family("cell", 2), 7, 9, 1500, _SIX_FOR_CELLS),
    Plan(Family("cell", 2, ratio=E), 8, 9, 1200),
    Plan(Family("union", 2), 12, 12, 100),
    Plan(Family("union", 2, ratio=E, radius="0.01"), 8, 9, 1000),
    Plan(Family("axis-parallel", 2, splits=2), 7, 9, 6000),
    Plan(Family("axis-parallel", 2, splits=3), 9, 10, 6000),
    Plan(Family("oblique", 2, splits=2), 7, 9, 4000, _SIX_FOR_SPLITS),
    Plan(Family("oblique", 2, splits=3), 11, 12, 2000),
    Plan(Family("cell", 3, ratio=E), 10, 11, 150),
    Plan(Family("union", 3), 10, 10, 20),
    Plan(Family("axis-parallel", 3, splits=3), 10, 11, 3000),
    Plan(Family("oblique", 3, splits=2), 11, 12, 1000),
    Plan(Family("oblique", 3, splits=3), 13, 13, 150),
)

#: Classes whose VC dimension is in every textbook, to test the search itself.
KNOWN = {
    "intervals": (2, Plan(Family("cell", 1, ratio="20"), 3, 3, 300)),
    "half-planes": (3, Plan(Family("oblique", 2, splits=1), 4, 4, 1000)),
    "axis-parallel rectangles": (4, Plan(Family("cell", 2, ratio="20", rotated=False), 5, 5, 1500)),
}
