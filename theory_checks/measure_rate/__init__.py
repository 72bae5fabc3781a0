"""The convergence rate of any estimator on any density."""

from theory_checks.measure_rate.measure import measure_rate
from theory_checks.measure_rate.result import RateFit

__all__ = ["RateFit", "measure_rate"]
