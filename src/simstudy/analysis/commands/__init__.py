"""Private: one module for each command of ``simstudy analyze``."""
