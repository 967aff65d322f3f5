"""A development in SymPy."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import sympy

from poisson.algebra.evaluation import private_context
from poisson.planetary.arguments import ANGLES
from poisson.planetary.laplace_coefficients import laplace

if TYPE_CHECKING:
    from poisson.planetary.rows import Row, Summand

_J, _ALPHA = sympy.symbols("j alpha")


class b(sympy.Function):
    """b(s, j, n, alpha) is the nth derivative of b_s^(j). It can be differentiated, and has a value."""

    nargs = 4

    @classmethod
    def eval(cls, s: Any, j: Any, n: Any, alpha: Any) -> Any:
        return cls(s, -j, n, alpha) if j.is_negative else None

    @staticmethod
    def _imp_(s: Any, j: Any, n: Any, alpha: Any) -> Any:
        return laplace(s, j, alpha, n)

    def fdiff(self, argindex: int = 4) -> Any:
        s, j, n, alpha = self.args
        return b(s, j, n + 1, alpha) if argindex == 4 else super().fdiff(argindex)

    def _eval_evalf(self, prec: int) -> Any:
        s, j, n, alpha = self.args
        if not (s.is_Rational and j.is_Integer and n.is_Integer and alpha.is_comparable):
            return None
        ratio = private_context(prec + 20).mpf(alpha._to_mpmath(prec + 20))
        return sympy.Float(laplace(Fraction(s.p, s.q), int(j), ratio, int(n))._mpf_, precision=prec)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        s, j, n, alpha = self.args
        operator = "" if n == 0 else "D " if n == 1 else f"D^{{{n}}} "
        place = "" if alpha == _ALPHA else rf"\left({printer._print(alpha)}\right)"
        written = f"{operator}b_{{{s}}}^{{({printer._print(j)})}}{place}"
        return written if exp is None else rf"\left({written}\right)^{{{exp}}}"


def coefficient(summands: Iterable[Summand], has_j: bool) -> sympy.Expr:
    factors: dict[sympy.Expr, list[sympy.Expr]] = {}
    for factor, j_power, alpha_power, s, index, derivative in summands:
        shifted = _J + index if has_j else sympy.Integer(index)
        function = sympy.KroneckerDelta(_J, -index) if has_j else sympy.S.One
        if s is not None:
            function = b(sympy.Rational(s), shifted, derivative, _ALPHA)
        term = sympy.Rational(factor) * _J**j_power * _ALPHA ** sympy.Rational(alpha_power)
        factors.setdefault(function, []).append(term)
    return sympy.Add(*(sympy.Add(*terms) * function for function, terms in factors.items()))


def whole(rows: Iterable[Row], names: Sequence[str], has_j: bool) -> sympy.Expr:
    variables, angles = sympy.symbols(names), sympy.symbols(ANGLES)
    slopes = (_J, -_J, 0, 0, 0, 0) if has_j else (0,) * len(angles)
    terms = []
    for row in rows:
        monomial = sympy.Mul(*map(sympy.Pow, variables, row.exponents))
        argument = sum((k + slope) * x for k, slope, x in zip(row.multipliers, slopes, angles, strict=True))
        terms.append(sympy.Mul(row.to_sympy(), monomial, sympy.cos(argument)))
    return sympy.Add(*terms)
