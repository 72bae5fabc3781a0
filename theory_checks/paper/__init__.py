"""The objects of the paper: its statements, rates, bounds, bandwidths, cells and histograms."""
