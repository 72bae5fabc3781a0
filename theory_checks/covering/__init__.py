"""How many sets does it take to come within eps of every cell, or union of cells?
The exponent is the slope of the log of that number against log(1 / eps).
"""
