"""What the workflow and its jobs must agree on."""

from pathlib import Path

RESULTS = Path("results")
FIGURES = Path("figures")
SETTINGS_VARIABLE = "SIMSTUDY_SETTINGS"
