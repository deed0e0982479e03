"""Private: an analysis's tables, maps and pictures."""
