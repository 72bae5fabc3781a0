"""Marron and Wand's mixtures: each estimator beside the best possible Gaussian kernel."""
