"""The paper itself, derived in closed form by von Zeipel's method (see docs/theories/brouwer.md)."""

from theories.brouwer.paper.definitions import TABLES

__all__ = ["TABLES"]
