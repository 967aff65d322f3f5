"""Brouwer's theory carried to high order (see docs/theories/brouwer-high-order.md)."""

from theories.brouwer.high_order.definitions import TABLES

__all__ = ["TABLES"]
