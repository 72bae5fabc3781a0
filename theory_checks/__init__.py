"""Empirical checks of the statements in the paper."""

from theory_checks.measure_rate import measure_rate

__all__ = ["measure_rate"]
