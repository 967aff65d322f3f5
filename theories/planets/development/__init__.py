"""Tables of the planetary disturbing function (see docs/planetary.md)."""

from theories.planets.development.definitions import TABLES

__all__ = ["TABLES"]
