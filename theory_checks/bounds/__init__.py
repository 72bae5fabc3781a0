"""Test universal consistency, the error bounds and the lemmas about cells."""
