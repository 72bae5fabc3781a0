"""Cells are clipped to the box B_r, as in the paper, and r is chosen as its proofs
choose it. ± is a 95% interval; slack is the bound over the measured error.
"""
