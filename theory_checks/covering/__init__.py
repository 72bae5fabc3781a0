"""The exponent is the slope of log(sets in an eps-net) against log(1 / eps). It
describes a random sample of the class, and is fitted only where doubling the
sample changes little. K is the constant that the paper's bound needs to reach
our packings, which bound the true covering number from below.
"""
