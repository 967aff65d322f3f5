"""Birkhoff's form at L4 through the fourth degree, for every stable mass ratio at once.

The frequencies u > v > 0 stand in for the mass ratio. With m = 1 - 2 mu, the characteristic equation gives
u**2 + v**2 = 1 and u**2 v**2 = 27 (1 - m**2)/16.
"""

from __future__ import annotations

import poisson as ps
from poisson.canonical import birkhoff, poisson_bracket
from theories.libration.derivation import local_hamiltonian
from theories.libration.gravity import Primary

_PAIRS = [("q1", "p1"), ("q2", "p2")]
# s is the root of 3. The scales a and b of the two modes are roots too, but only their squares survive.
_PARAMETERS = ["s", "m", "v", "u", "a", "b"]
_RELATIONS = {"s**2": "3", "m**2": "1 - 16/27*u**2*(1 - u**2)", "v**2": "1 - u**2"}
# The modes merge, or meet the resonance 2:1. The last two come from the scales, and cancel.
_DIVISORS = ["1 - 2*u**2", "1 - 5*u**2", "4 - 5*u**2", "1 - u**2", "9 + 4*u**2", "13 - 4*u**2"]
_RESONANCES = "u*v*(u**2 - 4*v**2)*(4*u**2 - v**2)"


def deprit_coefficients() -> dict[str, ps.Series]:
    """k20, k11 and k02 of K = u I - v J + k20 I**2 + k11 I J + k02 J**2, as exact series in u and v."""
    names = [name for pair in _PAIRS for name in pair]
    free = ps.Ring([*names, *_PARAMETERS], weights=dict.fromkeys(_PARAMETERS, 0))
    ring = free.declare(relations=_RELATIONS, divisors={f"D{k}": d for k, d in enumerate(_DIVISORS, 1)})
    s, m, v, u, a, b = (ring[name] for name in _PARAMETERS)

    fast, slow = _mode(ring, _PAIRS[0], u), _mode(ring, _PAIRS[1], -v)
    x, px, y, py = (a * first + b * second for first, second in zip(fast, slow, strict=True))
    squares = _square_of_scale(fast), _square_of_scale(slow)

    def without_scales(series: ps.Series) -> ps.Series:
        return ps.total(
            [
                factor * squares[0] ** (i // 2) * squares[1] ** (j // 2) * a ** (i % 2) * b ** (j % 2)
                for i, in_b in series.collect("a").items()
                for j, factor in in_b.collect("b").items()
            ]
        )

    half = ring.one / 2
    primaries = [Primary((1 + side * m) / 2, (-side * half, -s / 2), ring.one) for side in (1, -1)]
    hamiltonian = local_hamiltonian(primaries, [(x, px), (y, py)], degree=4)
    quadratic = hamiltonian.part(2)
    # Divisors such as u - 2v are far cheaper to declare where u and v are unrelated.
    diagonal = free(hamiltonian - quadratic + without_scales(quadratic))
    form = birkhoff(diagonal, _PAIRS, degree=4).in_actions("I J")
    cleared = form * form.ring(_RESONANCES)
    return {
        f"k{2 - j}{j}": without_scales(ring(cleared.coefficient_of(I=2 - j, J=j))) / ring(_RESONANCES)
        for j in range(3)
    }


def _mode(ring: ps.Ring, pair: tuple[str, str], w: ps.Series) -> list[ps.Series]:
    """x, px, y and py in a mode with q' = w p and p' = -w q. They solve y'' + 2x' = k x + 9y/4."""
    q, p = (ring[name] for name in pair)
    k = 3 * ring["s"] * ring["m"] / 4
    x, y = (w**2 + ring(9) / 4) * q, 2 * w * p - k * q
    rate_x, rate_y = (w * (p * f.diff(q) - q * f.diff(p)) for f in (x, y))
    return [x, rate_x - y, y, rate_y + x]


def _square_of_scale(mode: list[ps.Series]) -> ps.Series:
    """What makes the mode's q and p canonical."""
    x, px, y, py = mode
    return 1 / (poisson_bracket(x, px, _PAIRS) + poisson_bracket(y, py, _PAIRS))
