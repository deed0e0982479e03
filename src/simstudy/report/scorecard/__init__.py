"""Judge the papers' claims and published values."""
