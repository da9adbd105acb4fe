"""Fit a river to field estimates: observations, priors, the best fit, the posterior and hindcasts."""
