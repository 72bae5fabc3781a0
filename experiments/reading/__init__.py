"""Read a table of numbers as people save it, and say what was left out."""

from experiments.reading.table import NumericTable, read_table

__all__ = ["NumericTable", "read_table"]
