"""The compiled yearly step. `packing` lays a model out as `tables`, and `years` runs them, 32 replicates at a time."""
