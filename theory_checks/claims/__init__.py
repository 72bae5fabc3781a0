"""What every claim shares: its shape, the route to the estimator, norms and formatting."""
