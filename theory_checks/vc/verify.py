"""Re-check a certificate of shattering in exact rational arithmetic.

This file shares no code with the search, and uses the standard library alone. A certificate holds
a ``family``, the ``points``, and for each labelling (a string of 0s and 1s) a member of the family
that contains exactly the points labelled 1. Numbers are integers, or strings such as "-3/7".
"""

import itertools
import re
from fractions import Fraction
from typing import Any

Vector = list[Fraction]
_MOST_POINTS = 20


class InvalidCertificate(ValueError):
    """The certificate does not prove that its points are shattered."""


def verify(certificate: Any) -> int:
    """The number of points that the certificate proves shattered; raises if it proves nothing."""
    where = "the header"
    try:
        _require(certificate["format"] == 1, "unknown format")
        family, witnesses = certificate["family"], certificate["witnesses"]
        points = [_vector(point, family["dim"]) for point in certificate["points"]]
        _require(0 < len(points) <= _MOST_POINTS, f"there must be 1 to {_MOST_POINTS} points")
        _require(family["kind"] in ("cell", "union", "oblique", "axis-parallel"), "unknown kind")
        members = _in_grid if family["kind"] in ("cell", "union") else _in_tree
        for labels in map("".join, itertools.product("01", repeat=len(points))):
            where = f"labelling {labels}"
            _require(labels in witnesses, "it has no witness")
            found = "".join(
                str(int(inside)) for inside in members(family, witnesses[labels], points)
            )
            _require(found == labels, f"its witness gives {found}")
    except InvalidCertificate as error:
        raise InvalidCertificate(f"{where} fails: {error}") from None
    except (LookupError, TypeError, ValueError, ZeroDivisionError, RecursionError) as error:
        raise InvalidCertificate(f"{where} fails: it is malformed ({error!r})") from None
    return len(points)


def _in_grid(family: Any, witness: Any, points: list[Vector]) -> list[bool]:
    """Whether floor(R S x + b) is one of the witness's cells, for each point of B_r."""
    d = family["dim"]
    rotation = [_vector(row, d) for row in witness["rotation"]]
    stretch, shift = _vector(witness["stretch"], d), _vector(witness["shift"], d)
    identity = [[int(i == j) for j in range(d)] for i in range(d)]
    _require([[_dot(a, b) for b in rotation] for a in rotation] == identity, "R is not orthogonal")
    _require(_determinant(rotation) == 1, "R is a reflection")
    _require(family["rotated"] or rotation == identity, "the family allows no rotation")
    h_lo, h_hi, radius = _vector([family["h_lo"], family["h_hi"], family["radius"]], 3)
    _require(all(0 < h_lo <= 1 / s <= h_hi for s in stretch), "a bin width is out of range")
    _require(all(0 <= b <= 1 for b in shift), "the shift is outside [0, 1]")
    _require(all(abs(x) <= radius for point in points for x in point), "a point is outside B_r")
    cells = [_vector(cell, d) for cell in witness["cells"]]
    _require(family["kind"] == "union" or len(cells) == 1, "a witness must be one cell")
    stretched = ([s * x for s, x in zip(stretch, point, strict=True)] for point in points)
    return [
        [(_dot(row, x) + b) // 1 for row, b in zip(rotation, shift, strict=True)] in cells
        for x in stretched
    ]


def _in_tree(family: Any, witness: Any, points: list[Vector]) -> list[bool]:
    """The label of each point's leaf. A node sends x ``below`` if normal . x < offset."""

    def read(node: Any) -> tuple[Any, int]:
        if node in (0, 1):
            return bool(node), 0
        normal = _vector(node["normal"], family["dim"])
        _require(family["kind"] == "oblique" or sum(map(bool, normal)) == 1, "a split is oblique")
        (below, left), (above, right) = read(node["below"]), read(node["above"])
        return (normal, _number(node["offset"]), below, above), 1 + left + right

    def label(node: Any, x: Vector) -> bool:
        while not isinstance(node, bool):
            node = node[2] if _dot(node[0], x) < node[1] else node[3]
        return node

    tree, splits = read(witness)
    _require(splits <= family["splits"], f"it uses {splits} splits")
    return [label(tree, x) for x in points]


def _require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise InvalidCertificate(otherwise)


def _number(value: Any) -> Fraction:
    _require(bool(re.fullmatch(r"-?\d+(/\d+)?", str(value))), f"{value!r} is not a fraction")
    return Fraction(value)


def _vector(values: Any, length: int) -> Vector:
    _require(len(values) == length, f"expected {length} numbers, not {len(values)}")
    return [_number(value) for value in values]


def _dot(a: Vector, b: Vector) -> Fraction:
    return sum((x * y for x, y in zip(a, b, strict=True)), Fraction())


def _determinant(matrix: list[Vector]) -> Fraction:
    _require(len(matrix) <= 6, "the dimension is above 6")
    if not matrix:
        return Fraction(1)
    minors = ([row[:j] + row[j + 1 :] for row in matrix[1:]] for j in range(len(matrix)))
    return _dot(matrix[0], [(-1) ** j * _determinant(minor) for j, minor in enumerate(minors)])
