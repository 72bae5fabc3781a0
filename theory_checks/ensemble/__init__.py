"""What does averaging gain over one histogram? Slopes are of log L2 error
against log n, at each estimator's best bandwidth; ± is a 95% interval.
"""
