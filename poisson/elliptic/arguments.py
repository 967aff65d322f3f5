"""Checks of the arguments that the functions of this package share."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np

from poisson.errors import PoissonError
from poisson.support.checks import whole_number

LARGEST_INDEX = 10**6
HIGHEST_POWER = 400


def whole(name: str, value: Any, lowest: int | None = None, largest: int = LARGEST_INDEX) -> int:
    return whole_number(name, value, lowest, capacity=largest)


def check_eccentricity(e: Any) -> None:
    if not isinstance(e, numbers.Real):
        raise PoissonError(f"the eccentricity must be a series or a real number, not {type(e).__name__}")
    if not 0 <= e < 1:  # type: ignore[operator]
        raise PoissonError(f"the eccentricity of an ellipse is at least 0 and below 1, not {e}")


def arithmetic_value(name: str, value: Any) -> Any:
    """A series, number, array or SymPy expression as it is, and a list as an array."""
    if isinstance(value, list) and all(isinstance(item, numbers.Real) for item in value):
        return np.array(value, dtype=float)
    if not hasattr(value, "__pow__"):
        raise PoissonError(f"{name} must be a series, a number or an array, not {type(value).__name__}")
    return value


def is_mpmath(value: Any) -> bool:
    return hasattr(value, "_mpf_")
