"""Private: which column or subject is what."""
