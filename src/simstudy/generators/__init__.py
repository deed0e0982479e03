"""Seeded data models with their truth. The models themselves are reached through studies."""

from simstudy.generators._contract import provides

__all__ = ["provides"]
