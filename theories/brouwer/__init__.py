"""Brouwer (1959), "Solution of the problem of artificial satellite theory without drag", AJ 64, 378."""

from theories.brouwer import high_order, paper

__all__ = ["TABLES"]

TABLES = [*paper.TABLES, *high_order.TABLES]
"""The tables that this package offers to `poisson table`: those of the paper and of the high orders."""
