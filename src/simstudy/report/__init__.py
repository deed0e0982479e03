"""Private: figures, tables, the scorecard and the HTML report."""
