"""Random streams that depend on what is measured, never on when or where."""

import dataclasses
import hashlib
import json
from typing import Any

import numpy as np


def case_digest(case: Any) -> str:
    """A digest of a case that is the same in every process and on every machine.

    A case is a frozen dataclass of numbers, strings, tuples and other such dataclasses.
    """
    return hashlib.sha256(json.dumps(_canonical(case)).encode()).hexdigest()[:32]


def case_fields(case: Any) -> dict[str, Any]:
    """The fields that identify a case. One with ``compare=False`` only carries data to workers."""
    return {f.name: getattr(case, f.name) for f in dataclasses.fields(case) if f.compare}


def replicate_rng(seed: int, case: Any, index: int) -> np.random.Generator:
    """The stream of one replicate of one case."""
    spawn_key = (int(case_digest(case), 16), index)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=spawn_key))


def _canonical(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        fields = {name: _canonical(item) for name, item in case_fields(value).items()}
        return [type(value).__name__, sorted(fields.items())]
    if isinstance(value, tuple):
        return [_canonical(item) for item in value]
    if isinstance(value, np.generic):
        return _canonical(value.item())
    if isinstance(value, float) and value.is_integer():
        return int(value)  # alpha=1 and alpha=1.0 are one case
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"a case cannot hold a {type(value).__name__}: it has no stable digest")
