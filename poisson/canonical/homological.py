"""The homological equation of a Hamiltonian whose unperturbed part depends on the actions alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

import poisson as ps
from poisson.canonical.bracket import SlopeBracket
from poisson.canonical.orders import Deferred, error_term, resolved
from poisson.canonical.relegation import MOST_STEPS, relegated
from poisson.declared import with_divisors
from poisson.declared.dependencies import present
from poisson.errors import PoissonError
from poisson.support.checks import whole_number
from poisson.support.symbols import name_of

if TYPE_CHECKING:
    from poisson.hints import BySymbol, Kept, Operand, Symbols

Result = TypeVar("Result")


class ResonanceError(PoissonError):
    """A term that should be removed has a zero divisor. `terms` is the series of all such terms."""

    def __init__(self, message: str, terms: ps.Series | None = None) -> None:
        super().__init__(message)
        self.terms = terms


class UndeclaredDivisors(PoissonError):
    def __init__(self, message: str, frequencies: Iterable[ps.Series] = ()) -> None:
        super().__init__(message)
        self.frequencies = list(frequencies)


class AngleSolver:
    """Solves the homological equation: removes the terms that depend on `angles`, which advance at
    `rates`.

    Called with the known terms of one order, it returns K, which stays in the Hamiltonian, and the generator
    W that removes the rest. The rates are numbers, or series free of angles.

    By default `angles` are all that have a rate. A term of zero frequency is a `ResonanceError`, unless
    `keep` is True or lists its argument. Every combination of the listed arguments stays, resonant or not. In
    closed form with a rotating frame, `relegate` is the last power of the ratio of the rates to remove.

    >>> from poisson.canonical import AngleSolver
    >>> R = ps.Ring("I", "a")
    >>> AngleSolver({"a": 2})(R("I + I cos a"))
    (I, 1/2*I*sin(a))
    """

    def __init__(
        self,
        rates: BySymbol[Operand | str],
        *,
        angles: Symbols | None = None,
        keep: Kept = False,
        relegate: int | None = None,
    ) -> None:
        if relegate is not None:
            relegate = whole_number("relegate", relegate, 0, capacity=MOST_STEPS)
        self._relegate = relegate
        self._rates = dict(rates)
        self._angles = list(self._rates) if angles is None else _listed(angles)
        if not self._angles:
            raise PoissonError("name at least one angle to remove")
        self._keeps_resonances = keep is True
        self._kept_arguments = [] if keep is None or isinstance(keep, bool) else _listed(keep)
        for argument in self._kept_arguments:
            if not isinstance(argument, ps.Angle):
                raise PoissonError(f"keep is True or a list of angles such as [l - 2*g], not {argument!r}")

    def __call__(self, known: ps.Series) -> tuple[ps.Series, ps.Series]:
        """The new term K and the generator W for which K = known + {H0, W}."""
        term, generator = self.split(known)
        return term, resolved(generator)

    def split(
        self, known: ps.Series, is_last: bool = False, declares: bool = False
    ) -> tuple[ps.Series, Deferred]:
        """K, and W to be integrated on demand: a mean may have a closed form where the integral has none.

        A last W may be asked for much later, so a divisor that the ring lacks is reported now: one of several
        angles always, and any if the caller `declares` them.
        """
        ring = known.ring
        angles = [name_of(ring, angle) for angle in self._angles]
        for name in angles:
            if name not in ring.angle_names:
                raise PoissonError(f"{name} is not an angle, so it cannot be removed")
        given = {name_of(ring, q): ring(rate) for q, rate in self._rates.items()}
        rates = dict.fromkeys(ring.angle_names, ring.zero) | given
        moving = [name for name, rate in rates.items() if rate]

        kept = self._chosen_terms(known, angles) if self._kept_arguments else known.average(*angles)
        rest = known - kept
        # The mean and the integral over one angle exist in closed form where other angles depend on it.
        fast = moving[0] if len(moving) == 1 else _anomaly(rest, moving)
        if fast is None:
            steady = rest
        elif (
            fast in angles
            and not self._kept_arguments
            and not any(known.diff(q) for q in angles if q != fast)
        ):
            steady = error_term(rest)
        else:
            steady = rest.average(fast)
        quick = None if fast is None else rest - steady
        steady_rates = rates if fast is None else rates | {fast: ring.zero}
        resonant = steady if len(moving) == 1 else steady.secular(steady_rates)
        if resonant and not self._keeps_resonances:
            raise _resonance(resonant)
        term, slow = kept + resonant, steady - resonant

        if is_last and (declares or sum(slow.degrees(name) != (0, 0) for name in moving) > 1):
            _require_divisors(slow, steady_rates)
        if fast is None or quick is None:
            return term, Deferred(ring, _time_integral, slow, rates)
        if declares and quick:
            _require_divisors(ps.cos(ring[fast]), rates)
        if len(moving) == 1:
            return term, Deferred(ring, _angle_integral, quick, fast, rates)
        if self._relegate is None:
            return term, Deferred(ring, _rotating_integral, slow, quick, fast, rates)
        generator, left = relegated(quick, fast, rates, self._relegate)
        return term + left, Deferred(ring, _rotating_integral, slow, ring.zero, fast, rates, generator)

    def _chosen_terms(self, known: ps.Series, angles: list[str]) -> ps.Series:
        """The terms whose multipliers of `angles` are a combination of the kept arguments' multipliers."""
        if any(argument.ring.angle_names != known.ring.angle_names for argument in self._kept_arguments):
            raise PoissonError("the arguments to keep belong to another ring")
        columns = [known.ring.angle_names.index(name) for name in angles]
        basis = np.array([argument.multipliers for argument in self._kept_arguments])[:, columns]
        # A mean, unlike a test of the multipliers, also sees the angles that depend on these.
        absent = [name for name, column in zip(angles, basis.T, strict=True) if not column.any()]
        known = known.average(*absent) if absent else known
        harmonics = _harmonics(known, angles)
        units = np.eye(len(angles), dtype=int)
        # The multipliers do not show which multiples of l a function of f or r holds.
        hidden = [q for q in tied_angles(known, angles) if not _in_span(basis, units[[angles.index(q)]])[0]]
        if not hidden:
            return known.where(_in_span(basis, harmonics))
        anomaly, *others = hidden
        if others:
            raise PoissonError(f"keep= cannot tell the multiples of {', '.join(hidden)} in this series apart")
        unit = units[angles.index(anomaly)]
        is_mean = _in_span(basis, harmonics * (1 - unit))
        is_harmonic = ~is_mean & _in_span(np.vstack([basis, unit]), harmonics)
        _require_no_harmonic(known.where(is_harmonic), angles, basis, anomaly)
        return known.where(is_mean).average(anomaly) + known.where(is_harmonic & _in_span(basis, harmonics))


def _anomaly(series: ps.Series, moving: list[str]) -> str | None:
    """The one moving angle on which other symbols of the series depend, as f and r do on l."""
    tied = tied_angles(series, moving)
    return tied[0] if len(tied) == 1 else None


def tied_angles(series: ps.Series, angles: list[str]) -> list[str]:
    """Those of the angles on which other symbols of the series depend."""
    declarations = series.ring.declarations
    if declarations is None:
        return []
    held = present(series)
    return [name for name in angles if held.intersection(declarations.dependencies.dependents(name))]


def _in_span(basis: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """For each row, whether it is a combination of those of the basis."""
    rank = np.linalg.matrix_rank(basis)
    distinct, places = np.unique(rows, axis=0, return_inverse=True)
    found = [np.linalg.matrix_rank(np.vstack([basis, row])) == rank for row in distinct]
    return np.array(found, dtype=bool)[places.ravel()]


def _require_no_harmonic(series: ps.Series, angles: list[str], basis: np.ndarray, anomaly: str) -> None:
    """Refuse a function of f or r whose Fourier series in l has a term to keep: it has no closed form."""
    place = angles.index(anomaly)
    rows = np.delete(_harmonics(series, angles), place, axis=1)
    for row in np.unique(rows, axis=0):
        shares = np.linalg.lstsq(np.delete(basis, place, axis=1).T, row, rcond=None)[0]
        multiple = shares @ basis[:, place]
        terms = series.where((rows == row).all(axis=1))
        if abs(multiple - round(multiple)) < 1e-9 and tied_angles(terms, [anomaly]):
            raise PoissonError(
                f"keep= asks for the harmonic {abs(round(multiple))} in {anomaly} of terms that depend on "
                f"{anomaly} through other symbols, and it has no closed form; expand them in {anomaly} first"
            )


def _harmonics(series: ps.Series, angles: list[str]) -> np.ndarray:
    return series.key_arrays()[1][:, [series.ring.angle_names.index(name) for name in angles]]


def _time_integral(periodic: ps.Series, rates: Mapping[str, ps.Series]) -> ps.Series:
    try:
        return periodic.integrate_time(rates)
    except PoissonError:
        _require_divisors(periodic, rates)
        raise


def _angle_integral(periodic: ps.Series, angle: str, rates: Mapping[str, ps.Series]) -> ps.Series:
    integral = periodic.integrate(angle)
    try:
        # The other rates have no terms, but may be zero only as far as they are known.
        return integral / ps.total(rates.values())
    except PoissonError:
        _require_divisors(periodic, rates)
        raise


def _rotating_integral(
    slow: ps.Series, quick: ps.Series, fast: str, rates: Mapping[str, ps.Series], *found: ps.Series
) -> ps.Series:
    pieces = [relegated(quick, fast, rates, None)[0], *found]
    if slow:
        pieces.append(_time_integral(slow, {**rates, fast: slow.ring.zero}))
    return ps.total(pieces)


def declaring_divisors(run: Callable[[ps.Ring, Any], Result], ring: ps.Ring, hamiltonian: Any) -> Result:
    """Run again, in a wider ring, whenever divisors are missing. The earlier orders cost little to repeat."""
    while True:
        try:
            return run(ring, hamiltonian)
        except UndeclaredDivisors as error:
            wider, hamiltonian = with_divisors(ring, error.frequencies, hamiltonian)
            if wider is ring:
                raise
            ring = wider


def angle_names(ring: ps.Ring, angles: Any) -> list[str] | None:
    return None if angles is None else [name_of(ring, angle) for angle in _listed(angles)]


def frequencies(unperturbed: ps.Series, bracket: SlopeBracket) -> dict[str, ps.Series]:
    """dH0/dp for each pair whose coordinate is an angle. The other pairs must stand still."""
    ring, rates = unperturbed.ring, {}
    for q, p in bracket.pairs:
        if p in ring.angle_names:
            raise PoissonError(f"a pair is (coordinate, momentum), so write ({p}, {q}), not ({q}, {p})")
        for name in (q,) if q in ring.angle_names else (q, p):
            if bracket.derivative(unperturbed, name):
                raise PoissonError(
                    f"the unperturbed Hamiltonian depends on {name}, which is not an action; "
                    "write it in action-angle variables, or pass a solver"
                )
        if q in ring.angle_names:
            rates[q] = bracket(ring[q], unperturbed)
    if not any(rates.values()):
        raise PoissonError("no angle moves under the unperturbed Hamiltonian, so no term can be removed")
    return rates


def _listed(given: Any) -> list[Any]:
    if isinstance(given, str):
        return given.replace(",", " ").split()
    return list(given) if isinstance(given, Iterable) else [given]


def _require_divisors(series: ps.Series, rates: Mapping[str, Any]) -> None:
    """Name a term whose frequency has no reciprocal in the ring, if there is one."""
    ring = series.ring
    multipliers = series.key_arrays()[1]
    moving = [place for place, name in enumerate(ring.angle_names) if rates[name]]
    missing = []
    for index in np.sort(np.unique(multipliers[:, moving], axis=0, return_index=True)[1]):
        shares = zip(multipliers[index].tolist(), ring.angle_names, strict=True)
        frequency = ps.total([k * rates[name] for k, name in shares])
        try:
            if frequency:
                ring.one / frequency
        except PoissonError:
            missing.append((index, frequency))
    if missing:
        index, frequency = missing[0]
        term = series.where(np.arange(len(series)) == index)
        raise UndeclaredDivisors(
            f"the term {term} has the frequency {frequency}, by which this ring cannot divide; make it a "
            f'symbolic divisor, as in ring.declare(divisors={{"D": "{frequency}"}}), or pass '
            "declare_divisors=True",
            [frequency for _, frequency in missing],
        ) from None


def _resonance(terms: ps.Series) -> ResonanceError:
    leading = terms.leading_terms(1)[0]
    argument = terms.ring.angle(leading.multipliers)
    return ResonanceError(
        f"the term {terms.ring.from_terms([leading])} is resonant: its argument {argument} has zero "
        f"frequency. Pass keep=[{argument}] or keep=True to leave such terms in the normal form",
        terms,
    )
