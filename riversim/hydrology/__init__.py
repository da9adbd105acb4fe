"""Water: gauge formats, metrics, sequences of years and the reservoir."""
