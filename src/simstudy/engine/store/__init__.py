"""Results on disk: their digests, their files and their summaries."""
