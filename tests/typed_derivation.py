"""A user's script, in which a type checker must be able to follow every step. `mypy` checks it.

Each `type: ignore` marks a mistake that must be caught: mypy fails if the comment is needless.
"""

from fractions import Fraction
from typing import assert_type

import numpy as np

import poisson as ps
from poisson import elliptic
from poisson.canonical import NormalForm, normalize

R = ps.Ring("e", "l g", order=3)
e, l = R["e"], R["l"]
_, g = R.angles

assert_type(e * ps.cos(l), ps.Series)
assert_type(2 * g - g, ps.Angle)
assert_type(g + e * ps.sin(g), ps.Phase)
assert_type(e * ps.sin(g) + g, ps.Phase)
assert_type(ps.cos(g + ps.pi / 2), ps.Series)
assert_type(elliptic.hansen(-3, 2, 3, e), ps.Series)
assert_type(ps.elliptic.kepler(e, l), ps.Series)

inverse = assert_type((1 - Fraction(1, 2) * e * ps.cos(l)) ** -1, ps.Series)
assert_type(inverse.diff(e).average(l).subs({g: 2 * g}), ps.Series)
assert_type(inverse.order, int | Fraction | None)
assert_type(inverse.degrees(e), tuple[int | Fraction, int | Fraction])
assert inverse.evaluate(e=0.0, l=0).is_integer()
assert assert_type(inverse.evaluate(e=0.1, l=[0.0, 1.0]), np.ndarray).shape == (2,)

P = ps.Ring("eps I", "a")
(eps, I), (a,) = P.variables, P.angles
form = assert_type(normalize(I - eps * ps.cos(a), [(a, I)], order=1, parameter=eps), NormalForm)
assert isinstance(assert_type(form.direct(I), ps.Series), ps.Series)
assert isinstance(assert_type(form.direct(a), ps.Phase), ps.Phase)


def mistakes() -> None:
    ps.exp(g)  # type: ignore[arg-type]
    inverse + "e"  # type: ignore[operator]
    inverse * g  # type: ignore[operator]
    inverse.integrate(2)  # type: ignore[arg-type]
    ps.elliptic.keplers(e, l)  # type: ignore[attr-defined]
