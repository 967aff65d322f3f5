"""Checks of single arguments. Each names the argument, what it must be, and what it was."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence

from poisson.errors import LimitError, PoissonError

_LONGEST_SHOWN_BITS = 200


def whole_number(
    name: str,
    value: object,
    lowest: int | None = None,
    highest: int | None = None,
    *,
    capacity: int | None = None,
    accept_float: bool = False,
    error: type[PoissonError] = PoissonError,
) -> int:
    """The value as an `int`, or an `error` if it is not a whole number from `lowest` to `highest`.

    A number that makes sense but whose size is past `capacity` is a `LimitError`. `accept_float` takes 2.0
    for 2.

    >>> from poisson.support import whole_number
    >>> whole_number("the degree", 3, 2, 5)
    3
    """
    number = _as_integer(value, accept_float)
    if (
        number is None
        or (lowest is not None and number < lowest)
        or (highest is not None and number > highest)
    ):
        wanted = _span(lowest, highest, capacity)
        raise error(f"{name} must be a whole number{wanted}, not {_shown(value)}")
    if capacity is not None and abs(number) > capacity:
        subject = name if number > 0 else f"the size of {name}"
        raise LimitError(f"{subject} must be at most {capacity:,}, not {_shown(abs(number))}")
    return number


def real_number(name: str, value: object) -> float:
    """The value as a `float`, or a `PoissonError` if it is not a finite real number.

    >>> from poisson.support import real_number
    >>> real_number("mu", 2)
    2.0
    """
    try:
        if isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value):
            return float(value)
    except OverflowError:
        pass
    raise PoissonError(f"{name} must be a finite number, not {_shown(value)}")


def check_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        raise PoissonError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def _as_integer(value: object, accept_float: bool) -> int | None:
    if isinstance(value, bool):
        return None
    if isinstance(value, numbers.Integral):
        return int(value)
    if accept_float and isinstance(value, numbers.Real) and float(value).is_integer():
        return int(float(value))
    return None


def _span(lowest: int | None, highest: int | None, capacity: int | None) -> str:
    if lowest is None:
        return "" if highest is None else f", at most {highest:,}"
    if highest is not None:
        return f" from {lowest:,} to {highest:,}"
    return f", at least {lowest:,}" + ("" if capacity is None else f" and at most {capacity:,}")


def _shown(value: object) -> str:
    # Python refuses to print an integer of thousands of digits.
    if isinstance(value, int) and value.bit_length() > _LONGEST_SHOWN_BITS:
        return f"a number of {value.bit_length():,} bits"
    return repr(value)
