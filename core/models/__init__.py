"""basis → components → estimator → Fit → scores."""
