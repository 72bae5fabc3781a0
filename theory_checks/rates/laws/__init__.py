"""The error of the estimator at any n, from the law of its cell counts, and its simulated twin."""
