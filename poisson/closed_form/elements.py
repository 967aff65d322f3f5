"""Closed forms written in the elements a, e and i, with the mean motion n and the parameter p."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import partial

import poisson as ps
from poisson.declared.dependencies import present
from poisson.declared.factoring import Factored, factored_parts
from poisson.declared.laurent import Polynomial
from poisson.declared.powers import as_series
from poisson.errors import PoissonError
from poisson.notation.products import Factor, Harmonic, Product, Sum
from poisson.notation.symbols import symbol_table

_OF_INCLINATION = {"theta": Harmonic("cos", ("i",), (1,)), "s": Harmonic("sin", ("i",), (1,))}
_NAMES = ("n", "a", "p", "i")


def in_elements(series: ps.Series, symbols: Mapping[str, str]) -> Factored:
    ring = series.ring
    if taken := present(series).intersection(_NAMES):
        raise PoissonError(f"the series has its own {', '.join(sorted(taken))}, which is an element's name")
    parts = [_rewritten(part) for part in factored_parts(series, respell=partial(_in_e, ring))]
    own = [name for name in (*ring.variable_names, *ring.angle_names) if name not in _NAMES]
    return Factored.of(parts, ring, symbol_table((*_NAMES, *own), symbols))


def _in_e(ring: ps.Ring, polynomial: Polynomial) -> Polynomial:
    """A polynomial in eta**2 is one in e**2."""
    column = ring.variable_names.index("eta")
    if any(monomial[column] % 2 or monomial[column] < 0 for monomial in polynomial):
        return polynomial
    series = as_series(ring, polynomial)
    square = 1 - series.ring["e"] ** 2
    total = ps.total(factor * square ** (power // 2) for power, factor in series.collect("eta").items())
    return {term.exponents: Fraction(term.coefficient) for term in total.terms()}


def _rewritten(product: Product) -> Product:
    """L = n a**2 and mu = n**2 a**3. Each a that has an eta**2 beside it becomes p."""
    of_L, of_mu, of_eta = map(product.power_of, ("L", "mu", "eta"))
    of_a = 2 * of_L + 3 * of_mu
    of_p = min(of_a, int(of_eta / 2), key=abs) if of_a * of_eta > 0 else 0
    powers: dict[Factor, int] = {"n": of_L + 2 * of_mu, "a": of_a - of_p, "p": of_p, "eta": of_eta - 2 * of_p}
    for factor, power in product.factors:
        if isinstance(factor, Sum):
            powers[Sum(tuple(map(_rewritten, factor.terms)))] = power
        elif factor not in ("L", "mu", "eta"):
            powers[_OF_INCLINATION.get(factor, factor) if isinstance(factor, str) else factor] = power
    return Product(product.number, tuple(item for item in powers.items() if item[1]))
