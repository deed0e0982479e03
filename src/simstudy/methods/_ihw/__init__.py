"""IHW, with its distribution estimates and its linear programme."""
