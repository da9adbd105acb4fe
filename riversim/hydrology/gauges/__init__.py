"""Agencies' flow files. Each format becomes a table; one series is chosen from it, and its rows become days."""
