"""Cayley's tables of the functions of elliptic motion (see docs/theories/cayley.md)."""

from theories.cayley.definitions import TABLES

__all__ = ["TABLES"]
