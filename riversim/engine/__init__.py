"""A study to arrays, the compiled kernel, its NumPy twin, random streams and results."""
