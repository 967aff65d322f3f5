"""Lindstedt's method for perturbed oscillators (see docs/oscillators.md)."""

from poisson.oscillators.oscillation import Oscillation, lindstedt

__all__ = ["Oscillation", "lindstedt"]
