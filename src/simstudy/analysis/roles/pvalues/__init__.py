"""Private: what is a test in a table or a map of results, and what its value means."""
