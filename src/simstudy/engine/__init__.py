"""Private: study configs, seeding, running a block, scoring and summaries."""
