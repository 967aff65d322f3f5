"""A star and its planets, and the three theories of their long-term motion."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from poisson import PoissonError, planetary
from poisson.orbits import Elements, Equinoctial, finite
from poisson.support import real_number, whole_number
from poisson.tabulation import read_transcription
from theories.planets.averaging import Averaged, averaged, first_order
from theories.planets.derivation import SecularTheory
from theories.planets.linear import LaplaceLagrange, laplace_lagrange
from theories.planets.motion import AveragedHamiltonian
from theories.planets.notation import Resonance
from theories.planets.perturbation import Expansion
from theories.planets.variables import Masses, Poincare

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_HIGHEST_ORDER, _HIGHEST_DEGREE = 12, 24
_EVERY_TERM = 1e-14


class System:
    """`gm[0]` is the star's GM. Each planet, inner first, has a state relative to the star, or elements.

    The system is turned to its invariable plane, unless `invariable=False`. `elements` are then its
    osculating canonical heliocentric elements. Planets are numbered from 1, as in `gm`.
    """

    def __init__(
        self, gm: ArrayLike, states: ArrayLike | Sequence[Elements | Equinoctial], *, invariable: bool = True
    ) -> None:
        self.gm = np.array(finite(gm, "gm"))
        if self.gm.ndim != 1 or len(self.gm) < 3 or (self.gm <= 0).any():
            raise PoissonError("gm lists the star's GM and those of two planets or more, all above 0")
        self._masses = masses = Masses(self.gm)
        self._count = len(self.gm) - 1
        if isinstance(states, Elements | Equinoctial):
            states = states.to_state(masses.mu)
        elif isinstance(states, list | tuple):
            if len(states) != self._count:
                raise PoissonError(
                    f"gm has {self._count} planets, but there are {len(states)} states: give one for each "
                    "planet, and none for the star"
                )
            states = [
                state.to_state(mu) if isinstance(state, Elements | Equinoctial) else state
                for state, mu in zip(states, masses.mu, strict=True)
            ]
        given = self._checked(states)
        self.states = masses.on_invariable_plane(given) if invariable else given
        self.elements = masses.poincare(self.states)
        axes, e, s = masses.axes(self.elements.Lambda), self.elements.e, np.abs(self.elements.Y)
        if (np.diff(axes) <= 0).any():
            raise PoissonError(f"list the planets inner first; their semi-major axes are {axes.round(4)}")
        for i, j in combinations(range(self._count), 2):
            planetary.check_convergence(axes[i] / axes[j], e[i], e[j], s=s[i], sp=s[j])

    def elements_of(self, states: ArrayLike) -> Poincare:
        """The canonical elements of states[..., planet, 6], such as an N-body integration gives."""
        return self._masses.poincare(self._checked(states, stacked=True))

    def _checked(self, states: object, stacked: bool = False) -> np.ndarray:
        given = np.array(finite(states, "the states"))
        if (given.shape[-2:] if stacked else given.shape) != (self._count, 6):
            raise PoissonError(
                f"give x y z vx vy vz for each of the {self._count} planets, and none for the star; "
                f"the states have the shape {given.shape}"
            )
        return given

    def laplace_lagrange(
        self, extra_precession: ArrayLike | None = None, extra_node_precession: ArrayLike | None = None
    ) -> LaplaceLagrange:
        """The linear theory, from the osculating elements, with outside rates of each perihelion and node."""
        rates = [
            np.zeros(self._count) if given is None else finite(given, "an extra precession")
            for given in (extra_precession, extra_node_precession)
        ]
        if any(np.shape(rate) != (self._count,) for rate in rates):
            raise PoissonError(f"an extra precession needs a rate for each of the {self._count} planets")
        return laplace_lagrange(self._masses, self.elements, *rates)

    def hamiltonian(
        self,
        secular: int | None = 6,
        resonances: Iterable[Sequence[int]] = (),
        order: int | None = None,
        *,
        mass_order: int = 1,
        osculating: bool = True,
    ) -> AveragedHamiltonian:
        """The secular terms through one degree, and those of some resonances through `order`.

        A resonance is (p, q), for the pair whose periods are nearest that ratio, or (p, q, inner, outer).
        With `osculating=False` the system's elements are taken as mean ones already.
        """
        kept = list(dict.fromkeys(self._resonance(given) for given in resonances))
        order = _order(order, kept, 6)
        if secular is not None:
            secular = whole_number("secular", secular, 0, capacity=_HIGHEST_ORDER)
        mass_order = whole_number("mass_order", mass_order, 1, 3)
        if mass_order > 1 and (not osculating or len(kept) > 1):
            raise PoissonError("a mass_order above 1 needs osculating elements, and one resonance at most")
        if osculating:
            return AveragedHamiltonian(
                averaged(
                    self._masses, self.elements, kept, secular=secular, order=order, mass_order=mass_order
                )
            )
        expansion = Expansion(self._masses, self.elements, _EVERY_TERM)
        terms = first_order(expansion, kept, secular, order)
        return AveragedHamiltonian(Averaged(expansion, terms, expansion.point(self.elements)))

    def theory(
        self,
        keep: Sequence[int] | None = None,
        mass_order: int = 2,
        order: int | None = None,
        *,
        degree: int | None = None,
        tolerance: float | None = None,
    ) -> SecularTheory:
        """The secular theory on the invariable plane, with one resonance of order 3 or more kept apart.

        `order` is the degree of the development, and `degree` that of the normal form. Terms are dropped
        below `tolerance` times the least of the planets' secular energies.
        """
        resonance = None if keep is None else self._resonance(keep)
        if resonance is not None and resonance.p - resonance.q < 3:
            raise PoissonError(
                f"{resonance} is of order {resonance.p - resonance.q}, but keep takes order 3 or more. "
                "Leave keep out, to remove it with the fast terms, or integrate hamiltonian(resonances=)"
            )
        kept, is_pair = [] if resonance is None else [resonance], self._count == 2
        mass_order = whole_number("mass_order", mass_order, 1, 3)
        # A pair at third order is worth more terms; with more planets they would cost too much.
        usual = (8, 20, 1e-8) if is_pair and mass_order == 3 else (7, 16, 1e-6) if is_pair else (7, 14, 1e-4)
        order = _order(order, kept, usual[0])
        degree = max(usual[1], order) if degree is None else degree
        degree = whole_number("degree", degree, max(order, 4), capacity=_HIGHEST_DEGREE)
        tolerance = usual[2] if tolerance is None else tolerance
        if not 0 < real_number("tolerance", tolerance) <= 1e-3:
            raise PoissonError(f"tolerance must be above 0 and at most 0.001, not {tolerance}")
        elements = self._masses.poincare(self._masses.on_invariable_plane(self.states))
        slow = averaged(
            self._masses,
            elements,
            kept,
            secular=order,
            order=order,
            mass_order=mass_order,
            tolerance=tolerance,
        )
        return SecularTheory(slow, resonance, degree)

    def _resonance(self, given: Sequence[int]) -> Resonance:
        if not isinstance(given, tuple | list | np.ndarray) or len(given) not in (2, 4):
            raise PoissonError(
                f"a resonance is (p, q) or (p, q, inner, outer), such as (5, 2); not {given!r}"
            )
        p, q = (whole_number("each number of a resonance", n, 1) for n in given[:2])
        if p <= q or math.gcd(p, q) > 1:
            raise PoissonError(f"the resonance {p}:{q} is not served: give p > q, with no common factor")
        if len(given) == 4:
            inner = whole_number("the inner planet", given[2], 1, self._count - 1)
            outer = whole_number("the outer planet", given[3], inner + 1, self._count)
            return Resonance(p, q, inner - 1, outer - 1)
        n = self._masses.mean_motions(self.elements.Lambda)
        pairs = combinations(range(self._count), 2)
        return Resonance(p, q, *min(pairs, key=lambda pair: abs(math.log(q * n[pair[0]] / (p * n[pair[1]])))))


def _order(order: int | None, kept: Sequence[Resonance], usual: int) -> int:
    if order is None:
        order = max([usual, *(min(p - q + 2, _HIGHEST_ORDER) for p, q, _, _ in kept)])
    order = whole_number("order", order, 1 if kept else 2, capacity=_HIGHEST_ORDER)
    for resonance in kept:
        if order < resonance.p - resonance.q:
            raise PoissonError(f"{resonance} begins at order {resonance.p - resonance.q}, past order {order}")
    return order


def giants(count: int = 2) -> System:
    """The Sun with the first 2, 3 or 4 giant planets at J2000, from DE421, in au and Julian years."""
    rows = read_transcription("theories.planets.printed", "giants.csv")[
        : whole_number("count", count, 2, 4) + 1
    ]
    states = [[float(row[name]) for name in ("x", "y", "z", "vx", "vy", "vz")] for row in rows[1:]]
    return System([float(row["GM"]) for row in rows], states)
