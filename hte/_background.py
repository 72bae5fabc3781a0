"""Released pickles look for ``Background`` under this module's name."""

from hte.background import Background

__all__ = ["Background"]
