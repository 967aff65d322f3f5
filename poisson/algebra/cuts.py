"""Operations on series that are cut in variables which their ring does not cap.

Such an operation runs in a *tracking ring*, which has a limit with no cap for each cut. The rules for limits
then say how far the result is right, and plain series pay nothing. An entry point that can be handed a cut
series, other than as its `self`, takes the decorator `keeps_cuts`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from poisson.algebra.angle import Phase

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def keeps_cuts(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if names := cut_names((*args, *kwargs.values())):
            from poisson.algebra.cut_series import Tracking

            return Tracking(names).call(function, *args, **kwargs)
        return function(*args, **kwargs)

    return wrapper


def cut_names(values: Iterable[Any]) -> set[str]:
    """What any series among the values, or in a phase, list or mapping among them, is cut in."""
    names: set[str] = set()
    for value in values:
        if (cuts := getattr(value, "_cuts", None)) is not None:
            if cuts:
                names.update(cuts)
        elif isinstance(value, Phase):
            names.update(value.shift._cuts)
        elif isinstance(value, (list, tuple)):
            names |= cut_names(value)
        elif isinstance(value, Mapping):
            names |= cut_names(value.values())
    return names
