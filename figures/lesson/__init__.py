"""An interactive page that teaches what a convergence rate is."""
