"""Fish populations and dam releases in regulated rivers."""

__version__ = "0.1.0"
