"""The adaptive sum of powered scores test."""
