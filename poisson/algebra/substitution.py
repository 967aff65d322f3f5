"""Simultaneous substitution, which also converts between rings.

A monomial put for a variable, or a combination of angles for an angle, is a linear map of the keys. Any other
value is dealt with by grouping the terms by their exponent or multiplier of that symbol. Variables
whose values are monomials times one and the same series are grouped together, by the sum of their exponents.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import arithmetic, building, powers, taylor, validity, waves
from poisson.algebra.angle import Angle, Phase
from poisson.algebra.building import Term
from poisson.algebra.calculus import quarter_turn
from poisson.algebra.cuts import keeps_cuts
from poisson.algebra.definition import name_of
from poisson.algebra.pi import PiMultiple
from poisson.algebra.rescaling import rescaled
from poisson.algebra.substituted_order import order_after
from poisson.algebra.validity import Validity
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import shown
from poisson.storage.keys import groups, linear_map, narrowed
from poisson.storage.terms import Terms, collect, shifted

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series


def gathered(
    ring: Ring, mapping: Mapping[Any, Any] | None, keywords: dict[str, Any], method: str
) -> Mapping[Any, Any]:
    """The values that a method was given as a mapping, as keywords, or as both."""
    if mapping is None:
        return keywords
    if not isinstance(mapping, Mapping):
        raise PoissonError(
            f"{method} takes a mapping, as in {{e: 0}}, or keywords, as in e=0, not {shown(mapping)}"
        )
    if not keywords:
        return mapping
    first, second = ring._by_name(mapping), ring._by_name(keywords)
    if twice := first.keys() & second.keys():
        raise PoissonError(f"{min(twice)} is given two values")
    return first | second


@keeps_cuts
def substitute(series: Series, mapping: Mapping[Any, Any], target: Ring) -> Series:
    source = series._ring
    if not isinstance(target, type(source)):
        raise PoissonError(f"into must be a Ring, not {shown(target)}")
    terms = series._terms
    if (source.field, source.precision) != (target.field, target.precision):
        terms = terms.with_coefficients(target._field.converted(terms.coefficients, source._field))
    given = source._by_name(mapping)
    if source._declarations is not None:
        given, target = source._declarations.carried(series, given, target)
    values = {name: _variable_value(series, name, given, target) for name in source.variable_names}
    phases = {name: _angle_value(series, name, given, target) for name in source.angle_names}
    terms, phases = waves.without_offsets(source, terms, phases)
    for name, value in values.items():
        if not len(value) and series._terms.bounds[0][source._row(name)] < 0:
            raise PoissonError(f"the series is singular in {name}: it cannot be given the value zero")
    valid = order_after(series, values, target)
    if target is source and given.keys() <= values.keys():
        result = rescaled(series, {name: values[name] for name in given}, valid)
        if result is not None:
            return result
    # A value with a negative degree brings terms back from beyond the order.
    spare = _negative_reach(series, values, target)
    caps = validity.shifted(validity.lowest([target._caps, valid]), spare)
    cutoff = target.cutoff and _working_cutoff(source, terms, values, target._working(caps, target.cutoff))
    lows = zip(
        source.variable_names,
        terms.bounds[0][source._layout.exponents],
        source._definition.roots,
        strict=True,
    )
    polynomial = [name for name, low, root in lows if low >= 0 and root == 1]
    try:
        result = _Substitution(source, target._working(caps, cutoff), values, phases, polynomial).apply(
            terms, caps
        )
    except RecursionError:
        raise LimitError("too many symbols are given a series at once; substitute a few hundred") from None
    return target._reduce(target._finish(result._terms, validity.lowest([result._valid, valid])))


class _Substitution:
    def __init__(
        self,
        source: Ring,
        target: Ring,
        values: dict[str, Series],
        phases: dict[str, Phase],
        polynomial: list[str],
    ) -> None:
        self.source = source
        self.target = target
        self.values = {name: target._wrap(value._terms, value._valid) for name, value in values.items()}
        self.monomials = {
            name: building.term_at(target, value._terms)
            for name, value in values.items()
            if _is_monomial(value)
        }
        self.shifts = {
            name: target._wrap(phase.shift._terms, phase.shift._valid)
            for name, phase in phases.items()
            if len(phase.shift) or not validity.is_complete(phase.shift._valid)
        }
        others = [name for name in values if name not in self.monomials]
        # The rows whose sum each grouping goes by.
        self.rows = {name: [source._row(name)] for name in [*self.shifts, *others]}
        if len(others) > 1 and len(target._caps) == 1 and target._declarations is None:
            self._share_factors([name for name in others if name in polynomial])
        self.grouped = list(self.rows)
        self.roots = dict(zip(values, source._definition.roots, strict=True))
        # The map gives exponents over this denominator.
        self.denominator = math.lcm(*self.roots.values())
        self.exponent_map = np.zeros((len(target.variable_names), len(values)), np.int64)
        for column, name in enumerate(values):
            if name in self.monomials:
                exponents, scale = self.monomials[name].exponents, self.denominator // self.roots[name]
                self.exponent_map[:, column] = (
                    narrowed(np.array(exponents, object) * scale) if scale > 1 else exponents
                )
        multipliers = [phase.angle.multipliers for phase in phases.values()]
        self.angle_map = np.array(multipliers, np.int64).reshape(len(phases), len(target.angle_names)).T
        self.powers: dict[tuple[str, int], Series] = {}
        self.waves: dict[tuple[str, int], tuple[Series, Series]] = {}

    def _share_factors(self, names: list[str]) -> None:
        """Where several values are a monomial times the same series, one grouping serves them all."""
        target = self.target
        sharing: dict[tuple[Series, Validity], dict[str, Term]] = {}
        for name in names:
            value = self.values[name]
            lowest = value._terms.bounds[0][target._layout.exponents]
            if len(value) and min(lowest, default=0) >= 0:
                step = building.single_term(target, 1, [-power for power in lowest])
                valid = validity.shifted(value._valid, step.bounds[0][:1])
                factor = target._wrap(shifted(value._terms, step), valid)
                sharing.setdefault((factor, valid), {})[name] = Term(1, tuple(lowest), (), "cos")
        for (factor, _), monomials in sharing.items():
            if len(monomials) > 1:
                first = next(iter(monomials))
                self.monomials |= monomials
                self.values[first] = factor
                self.rows[first] = [self.rows.pop(name)[0] for name in monomials]

    def apply(self, terms: Terms, caps: Validity, depth: int = 0) -> Series:
        """The terms after substitution, as far as the caps."""
        while depth < len(self.grouped) and not terms.keys[self.rows[self.grouped[depth]]].any():
            depth += 1
        if depth == len(self.grouped):
            return self._mapped(terms, caps)
        name = self.grouped[depth]
        rows = terms.keys[self.rows[name]]
        entries = linear_map(np.ones((1, len(rows)), np.int64), rows)[0] if len(rows) > 1 else rows[0]
        pairs = []
        for index in groups(np.abs(entries[None]) if name in self.shifts else entries[None]):
            entry, part = int(entries[index[0]]), terms.take(index)
            if name not in self.shifts:
                factor = self._power(name, entry)
                if len(factor) or not validity.is_complete(factor._valid):
                    # The factor raises every degree, so the rest is needed less far.
                    gain = max(0, validity.low_grades(factor)[0]) if len(factor) and len(caps) == 1 else 0
                    pairs.append((self.apply(part, (caps[0] - gain, *caps[1:]), depth + 1), factor))
            elif entry:
                cosine, sine = self._wave(name, abs(entry))
                signed = part.with_coefficients(part.coefficients.negated(entries[index] < 0))
                turned = quarter_turn(self.source._layout, signed)
                pairs += [
                    (self.apply(part, caps, depth + 1), cosine),
                    (self.apply(turned, caps, depth + 1), sine),
                ]
            else:
                pairs.append((self.apply(part, caps, depth + 1), self.target._constant(1)))
        return arithmetic.sum_products(self.target, pairs, caps)

    def _mapped(self, terms: Terms, caps: Validity) -> Series:
        layout, target = self.source._layout, self.target
        coefficients = terms.coefficients
        for name, monomial in self.monomials.items():
            if monomial.coefficient != 1 and len(terms):
                exponents, places = np.unique(terms.keys[self.source._row(name)], return_inverse=True)
                factors = [
                    target._field.power(monomial.coefficient, Fraction(k, self.roots[name]))
                    for k in exponents.tolist()
                ]
                coefficients = coefficients.times_each(target._field.vector(factors).take(places))
        keys = target._layout.keys(
            self._exponents(terms),
            linear_map(self.angle_map, terms.keys[layout.multipliers]),
            terms.keys[layout.kind],
        )
        # Not yet cut for size: the factors still to come may be large.
        mapped = collect(target._layout, keys, coefficients)
        return target._wrap(*validity.truncated(mapped, target._complete, caps))

    def _exponents(self, terms: Terms) -> np.ndarray:
        exponents = linear_map(self.exponent_map, terms.keys[self.source._layout.exponents])
        if self.denominator == 1:
            return exponents
        whole, rest = np.divmod(exponents.astype(np.int64), self.denominator)
        for row, column in np.argwhere(rest)[:1]:
            name = self.target.variable_names[row]
            power = Fraction(int(exponents[row, column]), self.denominator * self.target.roots.get(name, 1))
            raise PoissonError(
                f"{name}**({power}) would appear; that needs roots={{{name!r}: {power.denominator}}}"
            )
        return narrowed(whole)

    def _power(self, name: str, exponent: int) -> Series:
        value, root = self.values[name], self.roots[name]
        if (name, exponent) not in self.powers:
            if exponent > root and (name, exponent - root) in self.powers:
                found = arithmetic.multiply(self.powers[name, exponent - root], value)
            elif (start := self._nearby_exponent(name, exponent)) is not None:
                found = arithmetic.multiply(self.powers[name, start], self._power(name, exponent - start))
            else:
                found = powers.power(value, Fraction(exponent, root))
            self.powers[name, exponent] = found
        return self.powers[name, exponent]

    def _nearby_exponent(self, name: str, exponent: int) -> int | None:
        """That of a known power which one product turns into this one, with no loss of digits or order."""
        target, value = self.target, self.values[name]
        is_plain = target._field.is_exact and len(target._caps) == 1 and target._declarations is None
        if not is_plain or self.roots[name] > 1 or validity.low_grades(value)[0]:
            return None
        below = (k for known, k in self.powers if known == name and k * exponent > 0)
        return max((k for k in below if 0 < exponent - k < abs(exponent)), default=None)

    def _wave(self, name: str, multiple: int) -> tuple[Series, Series]:
        """cos and sin of a multiple of the shift."""
        if (name, multiple) not in self.waves:
            if (name, multiple - 1) in self.waves and (name, 1) in self.waves:
                found = waves.added(*self.waves[name, multiple - 1], *self.waves[name, 1])
            else:
                found = waves.cosine_and_sine(self.shifts[name] * multiple)
            self.waves[name, multiple] = found
        return self.waves[name, multiple]


def _variable_value(series: Series, name: str, given: dict[str, Any], target: Ring) -> Series:
    if name in given:
        value = target._operand(given[name])
        return target(given[name]) if value is None else value
    if name in target.variable_names:
        return target._wrap(building.variable_term(target, name), target._complete)
    _require_unused(series, name, "variable")
    return target.zero


def _angle_value(series: Series, name: str, given: dict[str, Any], target: Ring) -> Phase:
    still = target.angle([0] * len(target.angle_names))
    if name not in given:
        if name in target.angle_names:
            return Phase(target[name], target.zero)
        _require_unused(series, name, "angle")
        return Phase(still, target.zero)
    value = name_of(given[name])
    if isinstance(value, str) and value in target.angle_names:
        value = target[value]
    if isinstance(value, PiMultiple):
        value = still + value
    if isinstance(value, (Angle, Phase)):
        target._require_same(value.ring)
        return value if isinstance(value, Phase) else Phase(value, target.zero)
    shift = target._operand(value)
    if shift is None:
        raise PoissonError(f"the angle {name} takes an angle, a series or their sum, not {shown(value)}")
    return Phase(still, shift)


def _require_unused(series: Series, name: str, role: str) -> None:
    if series.degrees(name) != (0, 0):
        raise PoissonError(f"the series holds the {role} {name}, and the new ring has no such {role}")


def _is_monomial(value: Series) -> bool:
    return (
        len(value) == 1
        and validity.is_complete(value._valid)
        and not value._terms.uses(value._ring._layout.multipliers)
    )


def _working_cutoff(source: Ring, terms: Terms, values: dict[str, Series], target: Ring) -> float:
    """Finer by as much as the other factors of a term can magnify what is dropped from one of them."""
    with np.errstate(divide="ignore"):
        log_sizes = np.log(terms.coefficients.sizes())
    log_gain = 0.0
    for name, given in values.items():
        row = source._row(name)
        root = source._layout.denominators[row]
        low, high = terms.bounds[0][row] / root, terms.bounds[1][row] / root
        if not (len(given) and (low or high)):
            continue
        value = target._wrap(given._terms, given._valid)
        if _is_monomial(value):
            log_sizes += terms.keys[row].astype(float) / root * math.log(value.norm())
        else:
            reciprocal = powers.power(value, -1).norm() if low < 0 else 1
            log_gain += max(0, high * math.log(value.norm()), -low * math.log(max(1, reciprocal)))
    log_gain += np.logaddexp.reduce(log_sizes, initial=-math.inf).clip(0)
    return max(target.cutoff * math.exp(-log_gain) / taylor.FINER, taylor.FINEST)


def _negative_reach(series: Series, values: dict[str, Series], target: Ring) -> list[float]:
    """How far below zero, in each grade, the powers of the values that are not monomials can go together."""
    spare = [0.0] * len(target._caps)
    for name, value in values.items():
        if len(value) and not _is_monomial(value):
            for grade, low in enumerate(validity.low_grades(value)):
                spare[grade] -= min(0, *(low * exponent for exponent in series.degrees(name)))
    return [math.ceil(amount) for amount in spare]
