"""The steps that several procedures have in common."""
