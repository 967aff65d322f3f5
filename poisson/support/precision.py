"""Arithmetic in mpmath that leaves its global precision alone."""

from __future__ import annotations

import threading
from fractions import Fraction
from typing import Any

_OF_THREAD = threading.local()


def scratch_context(bits: int) -> Any:
    """This thread's own context, at this precision until the next call. A new one would cost far more."""
    if not hasattr(_OF_THREAD, "context"):
        import mpmath

        _OF_THREAD.context = mpmath.MPContext()
    _OF_THREAD.context.prec = bits
    return _OF_THREAD.context


def context_of(number: Any) -> Any:
    """The context of an mpmath number, whose precision is the one that its owner works at."""
    import mpmath

    return getattr(number, "context", mpmath.mp)


def converted(context: Any, number: Any) -> Any:
    if isinstance(number, Fraction):
        return context.mpf(number.numerator) / number.denominator
    # A constant such as mpmath.pi is computed on request.
    return context.mpf(number(prec=context.prec) if callable(number) else number)
