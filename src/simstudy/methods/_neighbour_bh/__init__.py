"""Weighted BH for subjects' data, with weights that correlated noise does not fool."""
