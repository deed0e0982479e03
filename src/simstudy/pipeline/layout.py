"""What the workflow and its jobs must agree on."""

from pathlib import Path

RESULTS = Path("results")
FIGURES = Path("figures")
SETTINGS_VARIABLE = "SIMSTUDY_SETTINGS"
FORCED_VARIABLE = "SIMSTUDY_FORCED"  # the groups of blocks to replace, and since when
