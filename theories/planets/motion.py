"""An averaged Hamiltonian, and its equations of motion."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.integrate import solve_ivp

import poisson as ps
from poisson.orbits import finite
from theories.planets.averaging import Averaged
from theories.planets.phase_space import DivergenceError
from theories.planets.variables import Poincare

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    _ExtraRates = Callable[[float, Poincare], Sequence[ArrayLike]]

# The terms are cubic in Lambda/Lambda0 - 1.
_LARGEST_DRIFT = 0.05


class AveragedHamiltonian:
    """What `System.hamiltonian` returns. `mean_elements` are the elements from which it starts at time 0."""

    def __init__(self, averaged: Averaged) -> None:
        self._expansion, self._hamiltonian, self._start = averaged
        self.mean_elements = self._expansion.elements(self._start)
        self._velocity = self._expansion.space.motion(self._hamiltonian)

    @cached_property
    def series(self) -> ps.Series:
        """G times the Hamiltonian, less Kepler's constant, in the variables of docs/theories/planets.md."""
        return self._expansion.unscaled(self._hamiltonian)

    def perturbation(self) -> float:
        """G times the energy at time 0, without Kepler's part."""
        expansion = self._expansion
        terms = expansion.space.term_values(self._hamiltonian - expansion.kepler(), self._start)
        return float(expansion.energy * terms.sum().real)

    def integrate(self, times: ArrayLike, *, extra: _ExtraRates | None = None) -> Poincare:
        """The mean elements at these times, in any order, by DOP853. The planet is on the last axis.

        `extra(t, elements)` gives further rates of Lambda, the longitude, X and Y, as a tuple of four.
        """
        expansion, space = self._expansion, self._expansion.space
        wanted = finite(times, "the times")

        def rates(time: float, point: np.ndarray) -> np.ndarray:
            velocity = expansion.frequency * self._velocity(point)
            return velocity if extra is None else velocity + self._scaled(point, time, extra)

        def leaves(_: float, point: np.ndarray) -> float:
            return _LARGEST_DRIFT - np.abs(point[space.actions] * expansion.d_size).max()

        leaves.terminal = True  # type: ignore[attr-defined]
        points = np.tile(self._start, (*wanted.shape, 1))
        for sign in (1, -1):
            if (chosen := sign * wanted > 0).any():
                spans, places = np.unique(sign * wanted[chosen], return_inverse=True)
                path = solve_ivp(
                    rates,
                    (0, sign * spans[-1]),
                    self._start,
                    "DOP853",
                    sign * spans,
                    events=leaves,
                    rtol=1e-10,
                    atol=1e-10,
                )
                if path.status:
                    raise DivergenceError(
                        f"the motion leaves the range of the expansion: {_LARGEST_DRIFT:.0%} in Lambda"
                    )
                points[chosen] = path.y.T[places]
        return expansion.elements(points)

    def _scaled(self, point: np.ndarray, time: float, extra: _ExtraRates) -> np.ndarray:
        expansion, space = self._expansion, self._expansion.space
        now = expansion.elements(point)
        of_action, of_longitude, of_x, of_y = _four_rates(extra(time, now), expansion.count)
        growth, root = of_action / (2 * now.Lambda), np.sqrt(now.Lambda / expansion.Lambda)
        result = np.zeros_like(point)
        result[space.plain] = np.concatenate(
            [
                root * (of_x + growth * now.X) / expansion.x_size,
                root * (of_y + growth * now.Y) / expansion.y_size,
            ]
        )
        result[space.barred] = result[space.plain].conj()
        result[space.actions] = of_action / (expansion.Lambda * expansion.d_size)
        result[space.turning] = of_longitude
        return result


def _four_rates(given: Sequence[ArrayLike], count: int) -> np.ndarray:
    rates = np.empty((4, count), complex)
    try:
        rates[0], rates[1], rates[2], rates[3] = given
    except (TypeError, ValueError):
        raise ps.PoissonError(
            "extra must return four rates, of Lambda, the longitude, X and Y: each a number, or one for "
            f"each of the {count} planets"
        ) from None
    # The integrator would shorten its step for ever.
    if not np.isfinite(rates).all():
        raise ps.PoissonError("extra returned a rate that is not finite")
    return rates
