"""Rounded measurements, made continuous again so that they have a density."""

from collections.abc import Sequence

import numpy as np

from hte.arrays import Array

_DISTINCT_SHARE = 0.9  # continuous values never tie, so a column with fewer distinct is rounded


def unround(
    values: Array, names: Sequence[str], rng: np.random.Generator, notes: list[str]
) -> Array:
    """Spread each rounded value over its rounding interval, and copies of a row alike.

    Otherwise bins narrower than the rounding earn any likelihood they like, by piling mass on the
    few values that can be recorded.

    Parameters
    ----------
    values : array of shape (n, d)
    names : sequence of d str
    rng : Generator
    notes : list of str
        Gains a sentence for each rounded column.

    Returns
    -------
    array of shape (n, d)
    """
    distinct_rows, group_of_row = np.unique(values, axis=0, return_inverse=True)
    for j, name in enumerate(names):
        levels = np.unique(distinct_rows[:, j])
        if len(levels) < _DISTINCT_SHARE * len(distinct_rows):
            step = np.median(np.diff(levels))
            distinct_rows[:, j] += rng.uniform(-step / 2, step / 2, len(distinct_rows))
            notes.append(
                f"Column {name!r} is rounded: spread each value over a width of {step:.3g}."
            )
    return distinct_rows[group_of_row]
