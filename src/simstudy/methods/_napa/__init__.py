"""NAPA, with its joint kernel."""
