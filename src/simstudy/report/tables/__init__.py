"""Lay out and write a study's tables."""
