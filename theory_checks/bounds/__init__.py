"""Cells are clipped to the box B_r, as in the paper, unless a row says otherwise.
± and [ , ] are 95% intervals; slack is the bound over the measured error.
"""
