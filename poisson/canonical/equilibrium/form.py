"""Birkhoff's normal form, and the reduction to the centre manifold."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import poisson as ps
from poisson.canonical.bracket import Pairs
from poisson.canonical.equilibrium import actions as action_angle
from poisson.canonical.equilibrium.accuracy import FEW_DIGITS, PrecisionWarning, digits_left
from poisson.canonical.equilibrium.divisors import Divisor
from poisson.canonical.equilibrium.grading import Grading, cartesian_pairs, exponents_of, largest_term
from poisson.canonical.equilibrium.plot import plot_form
from poisson.canonical.equilibrium.quadratic import LinearForm, constant, linear_form, without_residues
from poisson.canonical.equilibrium.reduction import RealBracket, Reduction, reduced
from poisson.canonical.homological import declaring_divisors
from poisson.canonical.lie_series import LieSeries
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.support.checks import whole_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from poisson.hints import RealValue

HIGHEST_DEGREE = 200
# The force at an equilibrium is a difference of far larger terms, so it keeps more rounding than the rest.
_LINEAR_ROUNDINGS = 2**14


class Sizes(NamedTuple):
    """The sums of the sizes of one degree's coefficients, in complex variables."""

    hamiltonian: float
    generator: float


def birkhoff(
    hamiltonian: ps.Series,
    pairs: Pairs,
    degree: int,
    *,
    keep: bool | Sequence[Sequence[int]] | None = False,
    remove: Literal["all", "hyperbolic"] = "all",
) -> BirkhoffForm:
    """The normal form, through `degree`, of a real polynomial Hamiltonian with an equilibrium at the origin.

    The degree counts the variables of the (coordinate, momentum) `pairs`; other symbols are parameters.
    `keep` lists harmonics, one integer to a mode, whose combinations stay; True keeps every exact resonance.
    `remove="hyperbolic"` removes only the terms that grow or decay, which gives the centre manifold.

    >>> from poisson.canonical import birkhoff
    >>> q, p = ps.Ring("q p").variables
    >>> print(birkhoff((q**2 + p**2) / 2 + q**4 / 4, [(q, p)], degree=6).in_actions("I").assume_order(None))
    I + 3/8*I**2 - 17/64*I**3
    """
    if not isinstance(hamiltonian, ps.Series):
        raise PoissonError(f"the Hamiltonian must be one series, not {type(hamiltonian).__name__}")
    degree = whole_number("the degree of a normal form", degree, 2, capacity=HIGHEST_DEGREE)
    if remove not in ("all", "hyperbolic"):
        raise PoissonError(f'remove is "all" or "hyperbolic", not {remove!r}')
    named = cartesian_pairs(hamiltonian.ring, pairs)
    only_growing = remove == "hyperbolic"

    def run(ring: ps.Ring, given: ps.Series) -> BirkhoffForm:
        grading = Grading(ring, [name for pair in named for name in pair])
        series = _checked(given, grading, degree)
        linear = linear_form(series.part(2), named)
        if only_growing and not any(kind.grows for kind in linear.modes.kinds):
            raise PoissonError('remove="hyperbolic" needs a saddle, but every mode is a centre')
        perturbation = series.where(series.column() > 2)
        reduction = reduced(perturbation, linear, degree, keep, only_growing)
        digits = digits_left(perturbation, linear, reduction, keep, only_growing)
        return BirkhoffForm(grading, linear, series.part(0), reduction, digits)

    form = declaring_divisors(run, hamiltonian.ring, hamiltonian)
    _warn_of_rounding(form)
    return form


def _checked(hamiltonian: ps.Series, grading: Grading, degree: int) -> ps.Series:
    known = grading.known_degree(hamiltonian)
    if known is not None and known < degree:
        raise PoissonError(f"the Hamiltonian is right through degree {known}, not {degree}")
    series = grading.lifted(hamiltonian, degree)
    for part in series.parts().values() if series.imag else ():
        if imaginary := without_residues(part.imag, part):
            raise PoissonError(f"the Hamiltonian must be real, but has i times {largest_term(imaginary)}")
    series = series.real
    linear, quadratic = series.part(1), series.part(2)
    for name in grading.names:
        # Each variable by itself, since their units may differ by any factor.
        own = linear.where(linear.column(name) == 1)
        if force := without_residues(own, quadratic.diff(name) or quadratic, _LINEAR_ROUNDINGS):
            term = grading.ring(largest_term(force))
            raise PoissonError(
                f"the origin is not an equilibrium: the Hamiltonian has the linear term {term}. "
                "Shift the variables to the equilibrium first"
            )
    return series


def _warn_of_rounding(form: BirkhoffForm) -> None:
    bits = field_of(form.ring).bits
    if bits and (poor := [n for n, digits in form.digits.items() if digits < FEW_DIGITS]):
        # Once the digits are gone the loss cannot be measured, so it is taken to grow with the degree.
        enough = 64 * math.ceil((53 + bits * form.degree / max(poor[0] - 2, 1)) / 64)
        warnings.warn(
            f"rounding leaves about {form.digits[poor[0]]:.0f} digits in the worst coefficient of degree "
            f"{poor[0]}, and form.digits has the other degrees. Build the Hamiltonian in a ring with "
            f"precision={enough}, from constants of that precision",
            PrecisionWarning,
            stacklevel=3,
        )


class BirkhoffForm:
    """What `birkhoff` returns. The new variables have the names of the old: mode j is in pair j.

    `ring` is the Hamiltonian's, with a divisor declared for each sum of symbolic frequencies that was met.
    `digits` and `smallest_divisors` are dicts by degree.
    """

    def __init__(
        self,
        grading: Grading,
        linear: LinearForm,
        energy: ps.Series,
        reduction: Reduction,
        digits: dict[int, float],
    ) -> None:
        self._grading, self._linear, self._modes = grading, linear, linear.modes
        self._energy, self._reduction = energy, reduction
        self.ring = grading.ring
        self.degree = max(digits)
        self.digits = digits
        self.smallest_divisors: dict[int, Divisor] = reduction.divisors

    def __repr__(self) -> str:
        modes = ", ".join(f"{kind} {rate}" for kind, rate in zip(self.kinds, self.frequencies, strict=True))
        return f"BirkhoffForm through degree {self.degree}: {modes}"

    @property
    def kinds(self) -> tuple[str, ...]:
        """For each mode "centre", "saddle" or "complex saddle"; the last takes two modes.

        >>> from poisson.canonical import birkhoff
        >>> H = ps.Ring("x px y py")("x px + (y^2 + py^2)/2")
        >>> birkhoff(H, [("x", "px"), ("y", "py")], degree=3).kinds
        ('saddle', 'centre')
        """
        return tuple(kind.value.partition(",")[0] for kind in self._modes.kinds)

    @property
    def frequencies(self) -> tuple[RealValue, ...]:
        """The factor of each mode's action in the quadratic part: a number, or a series if it is symbolic.

        >>> from poisson.canonical import birkhoff
        >>> birkhoff(ps.Ring("q p")("p^2 + q^2 + q^4"), [("q", "p")], degree=4).frequencies
        (Fraction(2, 1),)
        """
        public = field_of(self.ring).real.public
        return tuple(
            self.ring(rate) if (number := constant(rate)) is None else public(number)
            for rate in self._linear.frequencies
        )

    @property
    def actions(self) -> tuple[ps.Series, ...]:
        """Each mode's action, in the new variables. `inverse` makes an approximate integral of it.

        >>> from poisson.canonical import birkhoff
        >>> birkhoff(ps.Ring("q p")("p^2 + q^2 + q^4"), [("q", "p")], degree=4).actions
        (1/2*p**2 + 1/2*q**2,)
        """
        return tuple(self.ring(action) for action in self._modes.actions())

    @cached_property
    def hamiltonian(self) -> ps.Series:
        """The normal form, in the new Cartesian variables."""
        return self._real(self._higher_terms())

    @cached_property
    def centre_manifold(self) -> ps.Series:
        """The normal form where the variables of every saddle are zero.

        >>> from poisson.canonical import birkhoff
        >>> H = ps.Ring("x px y py")("x px + (y^2 + py^2)/2 + x y^2")
        >>> birkhoff(H, [("x", "px"), ("y", "py")], degree=3, remove="hyperbolic").centre_manifold
        1/2*py**2 + 1/2*y**2
        """
        modes = self._modes
        at_rest = [name for j, pair in enumerate(modes.pairs) if j not in modes.centres for name in pair]
        higher = self._higher_terms()
        higher = higher.where(~exponents_of(higher, at_rest).any(axis=1))
        return self._real(higher, self._linear.quadratic().subs(dict.fromkeys(at_rest, 0)))

    def _higher_terms(self) -> ps.Series:
        return ps.total([self._energy, *self._reduction.terms.values()])

    def _real(self, higher: ps.Series, quadratic: ps.Series | None = None) -> ps.Series:
        quadratic = self._linear.quadratic() if quadratic is None else quadratic
        return self._grading.lowered(quadratic + self._modes.to_real(higher).real, self.degree)

    def in_actions(
        self, actions: str | Sequence[str], angles: str | Sequence[str] | None = None
    ) -> ps.Series:
        """The normal form in a new ring, with these names for the actions of the modes.

        Kept terms need an angle for each centre: phi1, phi2, ..., unless `angles` names them.

        >>> from poisson.canonical import birkhoff
        >>> birkhoff(ps.Ring("q p")("p^2/2 + q^2/2 + q^3"), [("q", "p")], degree=4).in_actions("J")
        J - 15/4*J**2
        """
        modes = self._modes
        series = self._higher_terms() + modes.to_complex(self._linear.quadratic())
        return action_angle.in_named_actions(series, modes, actions, angles, self.ring, self.degree)

    @cached_property
    def generators(self) -> dict[int, ps.Series]:
        """W of each degree, in the new variables. After the linear change, exp({., W3}) acts first."""
        return {
            n: self._grading.lowered(self._modes.to_real(generator).real, self.degree)
            for n, generator in self._reduction.generators.items()
        }

    @property
    def sizes(self) -> dict[int, Sizes]:
        """The sizes of the normal form and of the generator, by degree."""
        terms, generators = self._reduction.terms, self._reduction.generators
        return {n: Sizes(terms[n].norm(), generators[n].norm()) for n in terms}

    def plot(self) -> Sequence[Axes]:
        """Draw the sizes, the smallest divisors and, in floats, the digits left, against the degree.

        It needs the extra `plot`, and returns the axes.

        >>> from poisson.canonical import birkhoff
        >>> form = birkhoff(ps.Ring("q p")("p^2 + q^2 + q^3"), [("q", "p")], degree=6)
        >>> form.plot()[0].figure.savefig("sizes.svg")
        """
        return plot_form(self)

    def direct(self, function: ps.Series | str) -> ps.Series:
        """A function of the old variables, written in the new ones."""

        def carry(series: ps.Series, degree: int) -> ps.Series:
            series = self._linear.to_modes(series)
            for flow in self._flows(degree):
                series = flow(series)
            return self._modes.to_real(series).real

        return self._carried(function, carry)

    def inverse(self, function: ps.Series | str) -> ps.Series:
        """A function of the new variables, written in the old ones."""

        def carry(series: ps.Series, degree: int) -> ps.Series:
            series = self._modes.to_complex(series)
            for flow in reversed(self._flows(degree)):
                series = flow.inverse(series)
            return self._linear.from_modes(series)

        return self._carried(function, carry)

    def _flows(self, degree: int) -> list[LieSeries]:
        bracket = RealBracket(self._modes)
        generators = [generator for generator in self._reduction.generators.values() if generator]
        return [LieSeries(generator, order=degree, bracket=bracket) for generator in generators]

    def _carried(self, function: Any, carry: Callable[[ps.Series, int], ps.Series]) -> ps.Series:
        given = self.ring(function)
        series = self._grading.lifted(given, self.degree)
        # The first generator that is missing changes a linear function at the degree of the form.
        degree = self.degree - bool(series.part(1))
        if (known := self._grading.known_degree(given)) is not None:
            degree = min(degree, known)
        series = series.where(series.column() <= degree)
        result = carry(series.real, degree)
        if series.imag:
            result += series.ring.i * carry(series.imag, degree)
        return self._grading.lowered(result, degree)
