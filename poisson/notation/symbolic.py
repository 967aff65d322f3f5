"""Series to and from SymPy, and formulas read into SymPy without running them as code."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any

from poisson.errors import LimitError, PoissonError
from poisson.fields import field_of
from poisson.fields.scalars import exact_real
from poisson.notation.evaluator import FUNCTIONS, Evaluator
from poisson.notation.grammar import read_tree
from poisson.notation.numerals import decimal_digits, printable
from poisson.notation.tree import (
    DEEPEST_NESTING,
    MOST_BITS,
    PI,
    ROOT_OF_MINUS_ONE,
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    quote,
    too_deep,
    too_many_digits,
)

if TYPE_CHECKING:
    import sympy

    from poisson import Ring, Series
    from poisson.fields.field import Field

_SYMPY_FUNCTIONS = (*FUNCTIONS, "acos")
# SymPy looks for factors under a root, and writes a Legendre polynomial out.
_MOST_BITS_UNDER_ROOT = 1000
_HIGHEST_LEGENDRE_DEGREE = 200
_GUARD_DIGITS = 6


def to_sympy(series: Series) -> Any:
    """The sum of the terms, in plain symbols that have the ring's names."""
    import sympy

    variables = [sympy.Symbol(name) for name in series.ring.variable_names]
    angles = [sympy.Symbol(name) for name in series.ring.angle_names]
    field = field_of(series.ring)

    def real(part: Any) -> Any:
        return sympy.Rational(part) if field.is_exact else sympy.Float(part, precision=field.bits)

    def number(value: Any) -> Any:
        if not field.is_complex:
            return real(value)
        parts = (value.real, sympy.S.One), (value.imag, sympy.I)
        return sympy.Add(*(sympy.Mul(real(part), unit) for part, unit in parts if part))

    @cache
    def harmonic(kind: str, multipliers: tuple[int, ...]) -> Any:
        argument = sympy.Add(*(k * angle for k, angle in zip(multipliers, angles, strict=True) if k))
        return getattr(sympy, kind)(argument)

    @cache
    def monomial(exponents: tuple[int, ...]) -> Any:
        return sympy.Mul(*(variable**k for k, variable in zip(exponents, variables, strict=True) if k))

    return sympy.Add(
        *(
            sympy.Mul(number(coefficient), monomial(exponents), harmonic(kind, multipliers))
            for coefficient, exponents, multipliers, kind in series.terms()
        )
    )


def from_sympy(ring: Ring, expression: Any) -> Series:
    """A SymPy expression expanded in the ring. Symbols are matched by name."""
    return Evaluator(ring).series(_tree(expression, field_of(ring), depth=0))


def _tree(expression: Any, field: Field, depth: int) -> Node:
    import sympy

    if depth > 2 * DEEPEST_NESTING:
        raise too_deep()
    if isinstance(expression, sympy.Poly):
        expression = expression.as_expr()
    if isinstance(expression, sympy.Order):
        raise PoissonError("drop the O(...) term with removeO(), then state the order with assume_order")
    if not isinstance(expression, sympy.Expr) or not expression.is_commutative:
        raise PoissonError(f"a SymPy {type(expression).__name__} cannot become a series")
    if expression.is_Symbol:
        return Name(expression.name)
    if expression.is_Rational:
        return Number(Fraction(int(expression.p), int(expression.q)))
    if expression is sympy.I:
        if not field.is_complex:
            raise PoissonError("'I' is not a finite real number; it needs field='complex' or 'gaussian'")
        return ROOT_OF_MINUS_ONE
    if expression is sympy.pi:
        return Name(PI)
    if expression.is_Atom:
        return Number(_inexact_number(expression, field))
    parts = tuple(_tree(part, field, depth + 1) for part in expression.args)
    function = type(expression).__name__
    if expression.is_Add:
        return Sum(parts)
    if expression.is_Mul:
        return Product(parts)
    if expression.is_Pow:
        return Power(*parts)
    # SymPy knows the value of a function at any number, such as asin(1) or atan(2).
    is_number = expression.is_number and function not in ("cos", "sin", "tan", "exp", "log")
    if function in FUNCTIONS and isinstance(expression, getattr(sympy, function)) and not is_number:
        return Call(function, parts)
    if expression.is_number:
        if field.is_complex and field.bits is not None:
            real, imag = expression.evalf(decimal_digits(field.bits) + _GUARD_DIGITS).as_real_imag()
            if imag.is_Float:
                x, y = (Number(_inexact_number(part, field)) for part in (real, imag))
                return Sum((x, Product((y, ROOT_OF_MINUS_ONE))))
        return Number(_inexact_number(expression, field))
    raise PoissonError(
        f"cannot expand {quote(str(printable(expression)))}; the functions are: {', '.join(FUNCTIONS)}"
    )


def _inexact_number(number: Any, field: Field) -> Fraction:
    import mpmath

    if field.precision is not None:
        decimal = number if number.is_Float else number.evalf(decimal_digits(field.precision) + _GUARD_DIGITS)
        if decimal.is_Float:
            return exact_real(mpmath.mp.make_mpf(decimal._mpf_), field.precision)
    exact = field.is_exact
    try:
        value = Fraction(float(number))
    except (TypeError, ValueError, OverflowError):
        raise PoissonError(f"{quote(str(printable(number)))} is not a finite real number") from None
    if exact and number.is_Float:
        raise PoissonError(
            f"an exact ring refuses the float {float(value)!r}: "
            f'write sympy.Rational("{float(value)!r}"), or use field="float"'
        )
    if exact:
        raise PoissonError(
            f'{quote(str(printable(number)))} is not rational: make it a variable, or use field="float"'
        )
    return value


def read_formula(
    text: str,
    symbols: Mapping[str, sympy.Expr | Number] | None = None,
    *,
    functions: Mapping[str, Callable[..., sympy.Expr]] | None = None,
) -> sympy.Expr:
    """A formula's text as a SymPy expression. Unlike `sympify`, this runs no code.

    A name stands for its value in `symbols`, or else for a plain symbol: `E`, `I`, `S`, `gamma` and
    `lambda` too. Only `pi` is a constant. Fractions and decimals are exact. `functions` adds to the
    elementary functions and `legendre(n, x)`.

    >>> from poisson.notation import read_formula
    >>> read_formula("3/2 gamma^2 cos(2E)")
    3*gamma**2*cos(2*E)/2
    """
    import sympy

    values = {"pi": sympy.pi, **(symbols or {}), PI: sympy.pi}
    known = {name: getattr(sympy, name) for name in _SYMPY_FUNCTIONS}
    known |= {"sqrt": lambda x: _power(x, sympy.S.Half), "legendre": _legendre, **(functions or {})}

    def build(node: Node) -> Any:
        match node:
            case Number(value):
                return sympy.Rational(value.numerator, value.denominator)
            case Name(name):
                return sympy.S.One * values[name] if name in values else sympy.Symbol(name)
            case Sum(terms):
                return sympy.Add(*map(build, terms))
            case Product(factors, divisors):
                return sympy.Mul(*map(build, factors), *(1 / build(divisor) for divisor in divisors))
            case Power(base, exponent):
                return _power(build(base), build(exponent))
            case Call(function, arguments):
                return known[function](*map(build, arguments))

    tree = read_tree(text, values, known, any_name=True)
    try:
        expression = build(tree)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise PoissonError(f"cannot read {quote(text)}: {error}") from None
    if expression.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise PoissonError(f"{quote(text)} has no finite value")
    return expression


def _power(base: Any, exponent: Any) -> Any:
    import sympy

    if exponent.is_Rational:
        bits = max((max(abs(x.p), x.q).bit_length() for x in base.atoms(sympy.Rational)), default=1) - 1
        if bits * abs(exponent.p) > MOST_BITS or (exponent.q > 1 and bits > _MOST_BITS_UNDER_ROOT):
            raise too_many_digits("a power")
    return base**exponent


def _legendre(degree: Any, x: Any) -> Any:
    import sympy

    if degree.is_Integer and abs(degree) > _HIGHEST_LEGENDRE_DEGREE:
        raise LimitError(f"a Legendre polynomial in a formula has degree {_HIGHEST_LEGENDRE_DEGREE} at most")
    return sympy.legendre(degree, x)
