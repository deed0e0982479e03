"""Private: what the Snakemake rules ask for, and the jobs they start."""
