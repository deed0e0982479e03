"""The HTML report and the results page."""
