"""The file format: schema, loading, units and error messages."""
