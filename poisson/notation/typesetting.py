"""The terms of a series as LaTeX: grouped, factored, and cut into the runs between which lines break."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias

from poisson.fields import field_of
from poisson.fields.scalars import Scalar
from poisson.notation.lines import Run, source
from poisson.notation.numerals import integer_digits, real_text
from poisson.notation.symbols import raised

if TYPE_CHECKING:
    from poisson import Ring, Series, Term
    from poisson.fields.field import Field

Grouping: TypeAlias = Literal["harmonic", "order"] | None
Factoring: TypeAlias = bool | Literal["variables"]

DIGITS_PER_RUN = 10
_LONGEST_DOUBLE = 22  # characters, without the power of ten
_TIMES = r"\times"


@dataclass(frozen=True)
class Typesetter:
    ring: Ring
    symbols: Mapping[str, str]
    group: Grouping = "harmonic"
    factor: Factoring = False
    digits: int | None = None
    longest_number: int = 40

    @property
    def _field(self) -> Field:
        return field_of(self.ring)

    def runs(self, terms: Sequence[Term]) -> list[Run]:
        """One run for each group. All but the first start with their sign."""
        # Even the negative of an mpmath number is rounded to the precision in force. A scalar's is not.
        scalar = self._field.scalar
        return self._runs([term._replace(coefficient=scalar(term.coefficient)) for term in terms])

    def _runs(self, terms: Sequence[Term]) -> list[Run]:
        if not terms:
            return [Run(("0",))]
        groups = self._groups(terms)
        shared = self._shared_exponents(terms) if len(groups) > 1 else ()
        if not any(shared):
            return [self._group(group, is_first=not index) for index, group in enumerate(groups)]
        inner = self._runs([_divided(term, 1, shared) for term in terms])
        bracket = replace(_bracketed(inner, r"\Bigl[", r"\Bigr]"), is_loose=True)
        return [Run((*self._powers(shared), bracket), _TIMES)]

    def remainder(self, series: Series) -> list[Run]:
        """What was dropped, as O(...) terms."""
        bounds = {tuple(names.split()): limit for names, limit in series.limits.items() if limit is not None}
        parts = [self._big_o(names, limit) for names, limit in bounds.items()]
        if series.order is not None:
            weights = {name: weight for name, weight in self.ring.weights.items() if weight}
            is_plain = list(weights.values()) == [1]
            first = self._first_missing(weights, series.order)
            parts.insert(0, self._big_o(tuple(weights), series.order) if is_plain else f"({first})")
        return [Run((rf"+ \mathcal{{O}}{part}",)) for part in parts]

    def _first_missing(self, weights: Mapping[str, int], bound: int | Fraction) -> Fraction:
        """The next degree after the bound. With roots, degrees go up in fractions."""
        roots = self.ring.roots
        steps = math.lcm(*(Fraction(w, roots.get(name, 1)).denominator for name, w in weights.items()))
        return Fraction(math.floor(bound * steps) + 1, steps)

    def _big_o(self, names: Sequence[str], limit: int | Fraction) -> str:
        first = self._first_missing(dict.fromkeys(names, 1), limit)
        symbols = [self.symbols[name] for name in names]
        return f"({raised(symbols[0] if len(symbols) == 1 else '(' + ', '.join(symbols) + ')', first)})"

    def _groups(self, terms: Sequence[Term]) -> list[list[Term]]:
        if self.group is None:
            return [[term] for term in terms]
        weights = [self.ring.weights[name] for name in self.ring.variable_names]

        def by_order(term: Term) -> tuple:
            degree = sum(weight * power for weight, power in zip(weights, term.exponents, strict=True))
            return degree, tuple(-power for power in term.exponents)

        def by_harmonic(term: Term) -> tuple:
            size = sum(map(abs, term.multipliers))
            return size, tuple(-multiplier for multiplier in term.multipliers), term.kind

        outer, inner = (by_harmonic, by_order) if self.group == "harmonic" else (by_order, by_harmonic)
        groups: dict[tuple, list[Term]] = {}
        for term in terms:
            groups.setdefault(outer(term), []).append(term)
        return [sorted(groups[key], key=inner) for key in sorted(groups)]

    def _shared_exponents(self, terms: Sequence[Term]) -> tuple[int, ...]:
        columns = zip(*(term.exponents for term in terms), strict=True)
        return tuple(max(min(column), 0) + min(max(column), 0) if self.factor else 0 for column in columns)

    def _content(self, terms: Sequence[Term]) -> Fraction | int:
        first = terms[0].coefficient
        sign = -1 if (first.real or first.imag) < 0 else 1
        if self.factor is not True or not self._field.is_exact:
            return sign
        numbers = [part for term in terms for part in (term.coefficient.real, term.coefficient.imag)]
        common = math.gcd(*(number.numerator for number in numbers))
        return Fraction(sign * common, math.lcm(*(number.denominator for number in numbers)))

    def _group(self, terms: Sequence[Term], is_first: bool) -> Run:
        first = terms[0]
        exponents = first.exponents if self.group == "order" else self._shared_exponents(terms)
        harmonic = self._harmonic(first) if self.group == "harmonic" else []
        content = self._content(terms)
        if len(terms) == 1 or not (harmonic or any(exponents) or abs(content) != 1):
            return Run(tuple(self._sum(terms, is_first)))
        rest = [_divided(term, content, exponents) for term in terms]
        if harmonic:
            rest = [term._replace(multipliers=(0,) * len(term.multipliers), kind="cos") for term in rest]
        inner = self._sum(rest, is_first=True)
        is_tall = any(r"\frac" in source(run) for run in inner)
        bracket = _bracketed(inner, r"\Bigl(", r"\Bigr)") if is_tall else _bracketed(inner, "(", ")")
        bracket = replace(bracket, is_loose=True)
        return self._product(content, [*self._powers(exponents), bracket, *harmonic], is_first)

    def _sum(self, terms: Sequence[Term], is_first: bool) -> list[Run]:
        return [
            self._product(
                term.coefficient,
                [*self._powers(term.exponents), *self._harmonic(term)],
                is_first and not index,
            )
            for index, term in enumerate(terms)
        ]

    def _product(self, number: Scalar, factors: list[Run | str], is_first: bool) -> Run:
        if not number.imag:
            return self._real_product(number.real, factors, is_first)
        unit = r"\sqrt{-1}" if "i" in self.symbols.values() else r"\mathrm{i}"
        if not number.real:
            return self._real_product(number.imag, [unit + r"\," * bool(factors), *factors], is_first)
        parts = [self._real_product(number.real, [], True), self._real_product(number.imag, [unit], False)]
        is_tall = any(r"\frac" in source(part) for part in parts)
        bracket = _bracketed(parts, r"\Bigl(", r"\Bigr)") if is_tall else _bracketed(parts, "(", ")")
        return self._real_product(1, [bracket, *factors], is_first)

    def _real_product(self, number: Fraction | float, factors: list[Run | str], is_first: bool) -> Run:
        if abs(number) != 1 or not factors:
            factors = [self._number(-number if number < 0 else number, has_factors=bool(factors)), *factors]
        sign = "-" if number < 0 else "" if is_first else "+"
        return _glued(sign, Run(tuple(factors), _TIMES))

    def _powers(self, exponents: Iterable[int]) -> list[Run | str]:
        pairs = [pair for pair in zip(self.ring.variable_names, exponents, strict=True) if pair[1]]
        symbols = [raised(self.symbols[name], power) for name, power in pairs]
        # Words need a space between them, or they read as one.
        is_word = [symbol.startswith((r"\mathit", r"\textit")) for symbol in symbols]
        return [
            rf"\,{symbol}" if index and (is_word[index] or is_word[index - 1]) else symbol
            for index, symbol in enumerate(symbols)
        ]

    def _harmonic(self, term: Term) -> list[Run | str]:
        parts = [
            f"{'-' if k < 0 else '+'} {abs(k) if abs(k) != 1 else ''}{self.symbols[name]}"
            for name, k in zip(self.ring.angle_names, term.multipliers, strict=True)
            if k
        ]
        if not parts:
            return []
        parts[0] = parts[0].removeprefix("+ ")
        return [rf"\{term.kind} {parts[0]}" if len(parts) == 1 else _bracketed(parts, rf"\{term.kind}(", ")")]

    def _number(self, number: Scalar, has_factors: bool) -> Run | str:
        if not self._field.is_exact:
            mantissa, _, exponent = real_text(self._field, number, self.digits).partition("e")
            scale = rf" \times 10^{{{int(exponent)}}}" if exponent else ""
            mantissa, tail = mantissa.removesuffix(".0"), scale + (r"\," if has_factors else "")
            if len(mantissa) <= max(self.longest_number, _LONGEST_DOUBLE):
                return mantissa + tail
            return _glued("", Run(tuple(_digit_runs(mantissa))), tail)
        above, below = integer_digits(number.numerator), integer_digits(number.denominator)
        if max(len(above), len(below)) <= self.longest_number:
            return above if below == "1" else rf"\frac{{{above}}}{{{below}}}"
        if below == "1":
            return Run(tuple(_digit_runs(above)))
        return _bracketed([*_digit_runs(above), _glued("/", Run(tuple(_digit_runs(below))))], "(", ")")


def _divided(term: Term, number: Fraction | int, exponents: Sequence[int]) -> Term:
    lowered = tuple(power - shared for power, shared in zip(term.exponents, exponents, strict=True))
    return term._replace(coefficient=term.coefficient / number, exponents=lowered)


def _digit_runs(digits: str) -> list[str]:
    starts = range(0, len(digits), DIGITS_PER_RUN)
    return [(r"\allowbreak " if start else "") + digits[start : start + DIGITS_PER_RUN] for start in starts]


def _bracketed(parts: Sequence[Run | str], opener: str, closer: str) -> Run:
    return _glued(opener, Run(tuple(parts)), closer)


def _glued(prefix: str, run: Run, suffix: str = "") -> Run:
    """The run with a sign or brackets attached so that no line break parts them from it."""
    parts = list(run.parts)
    if prefix:
        first = parts[0]
        gap = " " if prefix in "+-" else ""
        parts[0] = _glued(prefix, first) if isinstance(first, Run) else prefix + gap + first
    if suffix:
        last = parts[-1]
        parts[-1] = _glued("", last, suffix) if isinstance(last, Run) else last + suffix
    return replace(run, parts=tuple(parts))
