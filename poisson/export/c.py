"""A series as a C99 function. The terms are tables, so even a huge series compiles quickly."""

from __future__ import annotations

import re
from collections.abc import Sequence

import poisson as ps
from poisson.export import source
from poisson.export.plan import Symbols, make_plan

_KEYWORDS = """
    alignas alignof asm auto bool break case char const constexpr continue default do double else enum
    extern false float for goto if inline int long main nullptr register restrict return short signed
    sizeof static struct switch true typedef typeof union unsigned void volatile while abs exit free
    malloc printf signgam nan infinity huge_val
"""
_MATH = """
    acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh drem erf erfc exp exp2 expm1 fabs
    fdim finite floor fma fmax fmin fmod frexp gamma hypot ilogb isfinite isinf isnan j0 j1 jn ldexp
    lgamma log log10 log1p log2 logb lrint lround modf nearbyint nextafter pow remainder remquo rint
    round scalb scalbn signbit sin sincos sinh sqrt tan tanh tgamma trunc y0 y1 yn
"""
_MORE_MATH = """
    llrint llround nexttoward scalbln nan significand exp10 pow10 roundeven nextup nextdown llogb
    acospi asinpi atanpi atan2pi cospi sinpi tanpi exp2m1 exp10m1 log2p1 log10p1 logp1 compoundn pown powr
    rootn rsqrt fromfp ufromfp fromfpx ufromfpx canonicalize fmaxmag fminmag fmaximum fminimum fmaximum_mag
    fminimum_mag fmaximum_num fminimum_num fmaximum_mag_num fminimum_mag_num totalorder totalordermag
    getpayload setpayload setpayloadsig fadd fsub fmul fdiv ffma fsqrt dadd dsub dmul ddiv dfma dsqrt
"""
_MATH_MACROS = """
    fpclassify isnormal isgreater isgreaterequal isless islessequal islessgreater isunordered iscanonical
    iseqsig issignaling issubnormal iszero float_t double_t math_errhandling lgamma_r lgammaf_r lgammal_r
    static_assert thread_local typeof_unqual linux unix
"""
_RESERVED = {*_KEYWORDS.split(), *(name + size for name in _MATH.split() for size in ("", "f", "l"))}
# These are taken only in the case shown.
_RESERVED_FAMILIES = re.compile(
    r"(FP|MATH)_[A-Z]\w*|HUGE(_VAL\w*)?|MAXFLOAT|SNAN[FL]?"
    r"|M_(E|LOG2E|LOG10E|LN2|LN10|PI|PI_[24]|[12]_PI|2_SQRTPI|SQRT2|SQRT1_2)[fl]?"
    rf"|({'|'.join((_MATH + _MORE_MATH).split())})(f|l|f(16|32|64|128)x?)?|{'|'.join(_MATH_MACROS.split())}"
)

_LOOPS = """\
    double ps_power[ps_powers + 1];

    for (int p = 0; p < ps_powers; p++)
        ps_power[p] = pow(ps_variable[ps_power_variable[p]], ps_power_exponent[p]);
    for (int o = 0; o < ps_outputs; o++)
        ps_out[o] = 0.0;
    for (int g = 0; g < ps_groups; g++) {
        double phase = 0.0, factor = 0.0;
        for (int a = 0; a < ps_angles; a++)
            phase += ps_group_multipliers[g * ps_angles + a] * ps_angle[a];
        for (int t = ps_group_start[g]; t < ps_group_start[g + 1]; t++) {
            double term = ps_term_coefficient[t];
            for (int v = 0; v < ps_variables; v++)
                term *= ps_power[ps_monomial_powers[ps_term_monomial[t] * ps_variables + v]];
            factor += term;
        }
        ps_out[ps_group_output[g]] += factor * (ps_group_is_sine[g] ? sin(phase) : cos(phase));
    }"""


def to_c(
    series: ps.Series | Sequence[ps.Series],
    arguments: Symbols | None = None,
    *,
    derivatives: Symbols = (),
    name: str = "series",
) -> str:
    """C source of `double name(arguments...)`.

    For a list of series, or with derivatives, it is `void name(arguments..., double out[])`, with the
    outputs in the order of `to_function`.

    It gives the same values as `to_function`, whose arguments it takes.

    >>> from poisson.export import to_c
    >>> source = to_c(ps.Ring("e", "l")("1 - e cos l"), name="radius")
    >>> "double radius(" in source
    True
    """
    source.check_routine_name(name, _RESERVED, _RESERVED_FAMILIES)
    plan = make_plan(series, arguments, derivatives)
    names = source.identifiers(plan.arguments)
    parameters = [f"double {identifier}" for identifier in names.values()]
    if plan.output_shape:
        parameters.append(f"double ps_out[{len(plan.outputs)}]")
    signature = f"{'void' if plan.output_shape else 'double'} {name}("
    lines = [
        "/*",
        *(f" * {line}" for line in source.description(plan, names, 0, "[]")),
        " */",
        "#include <math.h>",
        "",
    ]
    lines += [signature + ",\n    ".join(parameters or ["void"]) + ")", "{"]
    lines += [
        "    enum {",
        *source.wrapped((f"{key}={size}" for key, size in source.sizes(plan).items()), 8),
        "    };",
    ]
    for table, array in source.tables(plan, 0).items():
        kind = "double" if array.dtype.kind == "f" else "int"
        lines += [
            f"    static const {kind} {table}[] = {{",
            *source.wrapped(map(repr, array.tolist()), 8),
            "    };",
        ]
    for array_name, symbols in (("ps_variable", plan.variables), ("ps_angle", plan.angles)):
        values = [names[symbol] for symbol in symbols] or ["0.0"]
        lines += [f"    const double {array_name}[] = {{", *source.wrapped(values, 8), "    };"]
    if not plan.output_shape:
        lines.append("    double ps_out[1];")
    lines.append(_LOOPS)
    lines += [f"    (void){names[symbol]};" for symbol in names if symbol not in plan.variables + plan.angles]
    if not plan.output_shape:
        lines.append("    return ps_out[0];")
    return "\n".join([*lines, "}", ""])
