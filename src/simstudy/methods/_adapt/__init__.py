"""AdaPT, with its working model and regressions."""
