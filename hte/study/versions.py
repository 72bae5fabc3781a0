"""The software behind a run's numbers."""

import functools
import platform
from importlib import metadata

_DISTRIBUTIONS = (
    "histogram-transform-ensembles",
    "numpy",
    "scipy",
    "numba",
    "scikit-learn",
    "pandas",
    "statsmodels",
)


@functools.cache
def versions() -> dict[str, str]:
    """The versions of Python, of this project and of the libraries that compute its numbers."""
    found = {"python": platform.python_version()}
    for name in _DISTRIBUTIONS:
        try:
            found[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            found[name] = "not installed"
    return found
