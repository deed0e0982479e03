"""Private: what a study records of a result, besides its FDP and power."""
