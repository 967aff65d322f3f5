"""Poisson series as dictionaries of Fractions: slow, and too simple to share a fault with the engine."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

# kind of a, kind of b -> kind of the product, sign at the sum, sign at the difference
PRODUCT_RULES = {
    ("cos", "cos"): ("cos", 1, 1),
    ("sin", "sin"): ("cos", -1, 1),
    ("sin", "cos"): ("sin", 1, 1),
    ("cos", "sin"): ("sin", 1, -1),
}


@dataclass(frozen=True)
class Complex:
    """A pair of Fractions, of which the second is not zero."""

    real: Fraction
    imag: Fraction

    def __add__(self, other):
        return pair(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other):
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return pair(a * c - b * d, a * d + b * c)

    def __neg__(self):
        return self * -1

    def __truediv__(self, other):
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other):
        return Complex(self.real, -self.imag) * (1 / (self.real**2 + self.imag**2)) * other

    __radd__, __rmul__ = __add__, __mul__


def pair(real, imag):
    return Complex(Fraction(real), Fraction(imag)) if imag else Fraction(real)


def exact(number):
    """Any kind of number as a Fraction or a Complex, with no rounding."""
    if isinstance(number, (Fraction, Complex)):
        return number
    if hasattr(number, "_mpf_"):
        sign, mantissa, exponent, _ = number._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    if isinstance(number, (int, float)) or hasattr(number, "denominator"):
        return Fraction(number)
    return pair(exact(number.real), exact(number.imag))


def size(number):
    return abs(number.real) + abs(number.imag)


def nearest(number, bits):
    """Each part rounded to so many significant bits. Python rounds a Fraction's ties to even."""
    if number.imag:
        return pair(nearest(number.real, bits), nearest(number.imag, bits))
    exponent = number.numerator.bit_length() - number.denominator.bit_length()
    unit = Fraction(2) ** (exponent + (abs(number) >= Fraction(2) ** exponent) - bits)
    return round(number / unit) * unit


def collect(terms):
    sums = defaultdict(Fraction)
    for coefficient, exponents, multipliers, kind in terms:
        coefficient, reverse = exact(coefficient), tuple(-k for k in multipliers)
        if kind == "sin" and not any(multipliers):
            continue
        if reverse > tuple(multipliers):
            multipliers, coefficient = reverse, -coefficient if kind == "sin" else coefficient
        sums[tuple(exponents), tuple(multipliers), kind] += coefficient
    return {key: value for key, value in sums.items() if value}


def of(series):
    terms = {term[1:]: exact(term.coefficient) for term in series.terms()}
    assert len(terms) == len(series)
    return terms


def terms(a):
    return [(value, *key) for key, value in a.items()]


def add(*parts):
    return collect(term for part in parts for term in terms(part))


def scale(a, factor):
    return collect((value * exact(factor), *key) for key, value in a.items())


def multiply(a, b):
    def products():
        for (p, k, kind_a), x in a.items():
            for (q, m, kind_b), y in b.items():
                kind, at_sum, at_difference = PRODUCT_RULES[kind_a, kind_b]
                exponents = tuple(i + j for i, j in zip(p, q, strict=True))
                half = x * y / 2
                yield at_sum * half, exponents, tuple(i + j for i, j in zip(k, m, strict=True)), kind
                yield at_difference * half, exponents, tuple(i - j for i, j in zip(k, m, strict=True)), kind

    return collect(products())


def diff_variable(a, index):
    return collect((x * p[index], _changed(p, index, -1), k, kind) for (p, k, kind), x in a.items())


def integrate_variable(a, index):
    return collect((x / (p[index] + 1), _changed(p, index, 1), k, kind) for (p, k, kind), x in a.items())


def frequency(multipliers, rates):
    return sum(k * exact(rate) for k, rate in zip(multipliers, rates, strict=True))


def diff_time(a, rates):
    return _turned(a, lambda k: frequency(k, rates))


def integrate_time(a, rates):
    return _turned(a, lambda k: -1 / frequency(k, rates))


def degree(ring, exponents):
    return sum(weight * power for weight, power in zip(ring.weights.values(), exponents, strict=True))


def within(a, ring, order, limits):
    def is_kept(exponents):
        powers = dict(zip(ring.variable_names, exponents, strict=True))
        return (order is None or degree(ring, exponents) <= order) and all(
            cap is None or sum(powers[name] for name in names.split()) <= cap for names, cap in limits.items()
        )

    return {key: value for key, value in a.items() if is_kept(key[0])}


def _turned(a, factor):
    return collect(
        (x * factor(k), p, k, "cos") if kind == "sin" else (-x * factor(k), p, k, "sin")
        for (p, k, kind), x in a.items()
    )


def _changed(exponents, index, step):
    return (*exponents[:index], exponents[index] + step, *exponents[index + 1 :])
