"""Densities with known truth: each has ``dim``, ``pdf(X)`` and an exact ``sample(n, seed)``."""

from hte.densities.base import Density
from hte.densities.holder import HolderDensity
from hte.densities.marron_wand import MarronWandDensity
from hte.densities.product import ProductDensity
from hte.densities.tailed import TailedDensity

__all__ = ["Density", "HolderDensity", "MarronWandDensity", "ProductDensity", "TailedDensity"]
