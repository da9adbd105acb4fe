"""Comparisons, goals, sweeps, optimisation and sensitivity."""
