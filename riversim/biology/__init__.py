"""Growth, spawning, recruitment and angling, as small pure functions."""
