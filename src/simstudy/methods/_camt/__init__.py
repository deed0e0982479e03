"""CAMT, with its mixture model and optimiser."""
