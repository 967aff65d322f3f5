"""Formulas as math-mode LaTeX on one line."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from poisson.fields.scalars import Scalar
from poisson.notation.numerals import real_text
from poisson.notation.products import Exponent, Factor, Form, Harmonic, Powers, Product, Sum, arranged, depth
from poisson.notation.symbols import raised
from poisson.support.integers import integer_digits

if TYPE_CHECKING:
    from poisson import Series
    from poisson.fields.field import Field

DIGITS_PER_RUN = 10
_LONGEST_DOUBLE = 22  # characters, without the power of ten
_BRACKETS = (("(", ")"), ("[", "]"), (r"\{", r"\}"))


@dataclass(frozen=True)
class LatexWriter:
    """`symbols` holds the LaTeX of each name, in the order that factors take in the forms that sort them."""

    field: Field
    symbols: Mapping[str, str]
    form: Form = "flat"
    digits: int | None = None
    longest_number: int = 40

    def sum(self, terms: Iterable[Product]) -> str:
        """Each term is written with its sign, and the first loses a plus."""
        signed = " ".join(map(self._flat if self.form == "flat" else self._quotient, terms)) or "0"
        return self._opening(signed)

    def remainder(self, series: Series) -> list[str]:
        """What was dropped, as O(...) terms."""
        bounds = {tuple(names.split()): limit for names, limit in series.limits.items() if limit is not None}
        roots = series.ring.roots
        parts = [self._big_o(names, limit, roots) for names, limit in bounds.items()]
        if series.order is not None:
            weights = {name: weight for name, weight in series.ring.weights.items() if weight}
            is_plain = list(weights.values()) == [1]
            first = _first_missing(weights, series.order, roots)
            parts.insert(0, self._big_o(tuple(weights), series.order, roots) if is_plain else f"({first})")
        return [rf"+ \mathcal{{O}}{part}" for part in parts]

    def _big_o(self, names: Sequence[str], limit: Exponent, roots: Mapping[str, int]) -> str:
        first = _first_missing(dict.fromkeys(names, 1), limit, roots)
        symbols = [self.symbols[name] for name in names]
        return f"({raised(symbols[0] if len(symbols) == 1 else '(' + ', '.join(symbols) + ')', first)})"

    def _opening(self, signed: str) -> str:
        is_tight = self.form != "flat" and signed.startswith("- ")
        return "-" + signed[2:] if is_tight else signed.removeprefix("+ ")

    def _flat(self, product: Product) -> str:
        number, factors = product.number, self._powers(product.factors)
        if not number.imag:
            return self._times(number.real, factors)
        unit = r"\sqrt{-1}" if "i" in self.symbols.values() else r"\mathrm{i}"
        if not number.real:
            return self._times(number.imag, [unit + r"\," * bool(factors), *factors])
        both = self._opening(f"{self._times(number.real, [])} {self._times(number.imag, [unit])}")
        return self._times(1, [_parenthesised(both), *factors])

    def _quotient(self, product: Product) -> str:
        over, under, after = arranged(product, list(self.symbols))
        above, below, number = self._powers(over), self._powers(under), product.number
        if self.form == "bar" or (below and not above):
            below = [integer_digits(number.denominator)] * (number.denominator != 1) + below
            if below:
                above = [integer_digits(abs(number.numerator))] * (abs(number.numerator) != 1) + above
                number = -1 if number < 0 else 1
        if len(below) == 1 and under and isinstance(under[0][0], Sum) and under[0][1] == 1:
            below = [self.sum(under[0][0].terms)]
        front = [rf"\frac{{{' '.join(above) or 1}}}{{{' '.join(below)}}}"] if below else above
        return self._times(number, [*front, *self._powers(after)])

    def _times(self, number: Fraction | float, factors: list[str]) -> str:
        if abs(number) != 1 or not factors:
            factors = [self._number(-number if number < 0 else number, has_factors=bool(factors)), *factors]
        return " ".join(["-" if number < 0 else "+", *factors])

    def _powers(self, powers: Powers) -> list[str]:
        written = [self._power(factor, power) for factor, power in powers]
        # Words need a space between them, or they read as one.
        for index in reversed(range(1, len(powers))):
            has_word = any(w.startswith((r"\mathit", r"\textit")) for w in written[index - 1 : index + 1])
            if has_word and isinstance(powers[index][0], str):
                written[index] = r"\," + written[index]
        return written

    def _power(self, factor: Factor, power: Exponent) -> str:
        if isinstance(factor, str):
            return raised(self.symbols[factor], power)
        exponent = f"^{{{power}}}" if power != 1 else ""
        if isinstance(factor, Harmonic):
            parts = [
                self._multiple(k, self.symbols[name])
                for name, k in zip(factor.angles, factor.multipliers, strict=True)
                if k
            ]
            argument = self._opening(" ".join(parts))
            return rf"\{factor.kind}{exponent}" + (f" {argument}" if len(parts) == 1 else f"({argument})")
        inside = self.sum(factor.terms)
        if self.form == "flat":
            return (rf"\Bigl[{inside}\Bigr]" if factor.is_square else _parenthesised(inside)) + exponent
        opener, closer = _BRACKETS[(depth(factor) - 1) % len(_BRACKETS)]
        return rf"\left{opener}{inside}\right{closer}{exponent}"

    @staticmethod
    def _multiple(k: Exponent, angle: str) -> str:
        above = f"{abs(k.numerator) if abs(k.numerator) != 1 else ''}{angle}"
        size = above if k.denominator == 1 else rf"\frac{{{above}}}{{{k.denominator}}}"
        return f"{'-' if k < 0 else '+'} {size}"

    def _number(self, number: Scalar, has_factors: bool) -> str:
        if not self.field.is_exact:
            mantissa, _, exponent = real_text(self.field, number, self.digits).partition("e")
            scale = rf" \times 10^{{{int(exponent)}}}" if exponent else ""
            mantissa, tail = mantissa.removesuffix(".0"), scale + (r"\," if has_factors else "")
            is_short = len(mantissa) <= max(self.longest_number, _LONGEST_DOUBLE)
            return (mantissa if is_short else _breakable(mantissa)) + tail
        above, below = integer_digits(number.numerator), integer_digits(number.denominator)
        if max(len(above), len(below)) <= self.longest_number:
            return above if below == "1" else rf"\frac{{{above}}}{{{below}}}"
        return _breakable(above) if below == "1" else f"({_breakable(above)} /{_breakable(below)})"


def _first_missing(weights: Mapping[str, int], bound: Exponent, roots: Mapping[str, int]) -> Fraction:
    """The next degree after the bound. With roots, degrees go up in fractions."""
    steps = math.lcm(*(Fraction(w, roots.get(name, 1)).denominator for name, w in weights.items()))
    return Fraction(math.floor(bound * steps) + 1, steps)


def _parenthesised(inside: str) -> str:
    return rf"\Bigl({inside}\Bigr)" if r"\frac" in inside else f"({inside})"


def _breakable(digits: str) -> str:
    starts = range(0, len(digits), DIGITS_PER_RUN)
    return r" \allowbreak ".join(digits[start : start + DIGITS_PER_RUN] for start in starts)
