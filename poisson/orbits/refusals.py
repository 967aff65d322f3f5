"""Letting an array of orbits survive the few that cannot be followed."""

from __future__ import annotations

import copy
import math
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.orbits.forces import Planet
from poisson.orbits.validation import (
    Floats,
    OrbitError,
    OrbitWarning,
    checked_state,
    holds_elements,
    located,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_MOST_REASONS = 5


class Refusals:
    """The states given to a propagation, and the reasons why some are refused.

    With `refused="raise"` the first reason is an `OrbitError`. With "nan" they are kept in `reasons`, by
    index into `states`, which has one row for each orbit. `shape` is that of the user's array of orbits.
    """

    def __init__(self, state: ArrayLike, planet: Planet, refused: str = "raise") -> None:
        if not isinstance(refused, str) or refused not in ("raise", "nan"):
            raise OrbitError(f'refused is "raise" or "nan", not {refused!r}')
        self.raises = refused == "raise"
        self.reasons: dict[int, str] = {}
        try:
            states = checked_state(state, planet)
        except OrbitError:
            if self.raises or (parts := _in_parts(state)) is None:
                raise
            shape, part = parts
            states = np.full((*shape, 6), np.nan)
            self._sift(part, planet, states.reshape(-1, 6), 0, math.prod(shape))
        self.shape: tuple[int, ...] = states.shape[:-1]
        self.states: Floats = states.reshape(-1, 6)

    @property
    def kept(self) -> NDArray[np.intp]:
        """The indices of the orbits not refused so far."""
        return np.delete(np.arange(len(self.states)), list(self.reasons))

    def refuse(self, index: int | np.integer, reason: str) -> None:
        """Give up one orbit."""
        if self.raises:
            raise OrbitError(located(reason, int(index), self.shape)) from None
        self.reasons.setdefault(int(index), reason)

    def copy(self) -> Refusals:
        """The same orbits, whose further refusals leave these alone."""
        other = copy.copy(self)
        other.reasons = dict(self.reasons)
        return other

    def warn(self) -> None:
        """One `OrbitWarning` that lists the refused orbits, if any."""
        heading = f"refused {len(self.reasons)} of {len(self.states)} orbits, left as NaN: "
        self.warn_of(self.reasons, OrbitWarning, heading)

    def warn_of(self, reasons: Mapping[int, str], kind: type[OrbitWarning], heading: str = "") -> None:
        """One warning for all these orbits. It spells out the first few reasons, and holds them all."""
        if not reasons:
            return
        indices = sorted(reasons)
        places = [tuple(map(int, np.unravel_index(index, self.shape))) for index in indices]
        keys = [place[0] if len(place) == 1 else place for place in places]
        listed = "; ".join(located(reasons[index], index, self.shape) for index in indices[:_MOST_REASONS])
        if len(indices) > _MOST_REASONS:
            listed += f"; also at {', '.join(map(str, keys[_MOST_REASONS:]))}"
        warning = kind(heading + listed)
        warning.reasons = {key: reasons[index] for key, index in zip(keys, indices, strict=True)}
        warnings.warn(warning, stacklevel=4)

    def _sift(self, part: Callable[[Any], Any], planet: Planet, rows: Floats, start: int, stop: int) -> None:
        """Halve the range until each fault stands alone, so that the sound orbits are checked in bulk."""
        try:
            rows[start:stop] = checked_state(part(slice(start, stop)), planet).reshape(-1, 6)
        except OrbitError as error:
            if stop - start == 1:
                self.reasons[start] = str(error).partition(" (at index")[0]
                return
            middle = (start + stop) // 2
            self._sift(part, planet, rows, start, middle)
            self._sift(part, planet, rows, middle, stop)


def _in_parts(state: Any) -> tuple[tuple[int, ...], Callable[[slice], Any]] | None:
    """The shape of an array of orbits, and a way to take some of them. None if it is no such array."""
    try:
        if hasattr(state, "to_state"):
            fields = np.broadcast_arrays(*(np.asarray(field, dtype=float) for field in state))
            columns = [field.ravel() for field in fields]
            return fields[0].shape, lambda part: type(state)(*(column[part] for column in columns))
        if holds_elements(state):
            inner = [parts for item in state if (parts := _in_parts(item))]
            if len(inner) < len(state) or len({shape for shape, _ in inner}) > 1:
                return None
            singles = [part(slice(n, n + 1)) for shape, part in inner for n in range(math.prod(shape))]
            return (len(state), *inner[0][0]), singles.__getitem__
        if np.iscomplexobj(state):
            return None
        states = np.asarray(state, dtype=float)
    except (TypeError, ValueError, OverflowError):
        return None
    return (states.shape[:-1], states.reshape(-1, 6).__getitem__) if states.shape[-1:] == (6,) else None
