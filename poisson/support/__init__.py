"""Utilities that every layer shares. They know nothing of series, and import nothing but the errors."""

from poisson.support.checks import real_number, whole_number
from poisson.support.compiling import compiled
from poisson.support.lazy import lazy_names

__all__ = ["compiled", "lazy_names", "real_number", "whole_number"]
