"""Pickles name `Setting` by this module."""

from poisson.support.settings import Setting

__all__ = ["Setting"]
