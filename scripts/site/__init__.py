"""Build the manual as a website: ``make docs``."""
