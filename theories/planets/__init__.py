"""Planetary systems (see docs/planetary.md)."""
