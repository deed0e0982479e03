"""Run methods on replicates: seeds, calls, scoring and blocks."""
