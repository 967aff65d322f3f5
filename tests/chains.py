"""Random chains of operations, each run in a narrow ring and in a wide one.

Every term that the narrow result claims must be that of the wide result. Run this file for a long trial:
`python tests/chains.py FIRST_SEED COUNT`.
"""

import random
import sys
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import cache

import poisson as ps
from poisson.elliptic import lagrange

HALF = Fraction(1, 2)
ROOM = 3
STEPS = 4
# Longer series make a chain slow, and find nothing that short ones miss.
MOST_TERMS = 60

# order, weights, limits, roots
RINGS = [
    (3, {"L": 0}, {}, {}),
    (3, {}, {}, {}),
    (4, {"y": 2, "L": 0}, {}, {}),
    (3, {"L": 0}, {"x": 1}, {}),
    (3, {"L": 0}, {"y": 2, "x L": 2}, {}),
    (None, {"L": 0}, {"x": 2, "y": 1}, {}),
    (None, {}, {"x y": 2}, {}),
    (2, {"y": 0, "L": 0}, {"y": 2}, {}),
    (2, {"L": 0}, {}, {"x": 2}),
    (2, {"L": 0}, {"x": 1}, {"x": 2, "L": 2}),
]
STARTS = [
    "x",
    "y",
    "L",
    "x + y",
    "L + x",
    "1 + x*cos(p)",
    "2 - y*sin(p - q)",
    "x*y + L",
    "x**2 - cos(q)",
    "1/(1 - x)",
    "1/(1 + y*L)",
    "y/(1 + x + y)",
    "1/(L + x)",
    "L**2/(L + y)",
    "1/x + y",
    "x/L + 1",
    "y**2/x + x",
    "x + y**4",
    "y + x**3*cos(p)",
]
VALUES = ["0", "2", "x", "y", "L", "x*y", "x**2", "x + y", "y + x**2", "x*L", "y/L", "1/L", "1 + x", "L + y"]
BINARY = (
    "add",
    "subtract",
    "total",
    "multiply",
    "divide",
    "sum_of",
    "lagrange",
    "subs series",
    "subs small",
    "subs angle",
)


class SumsACutSeries(Exception):
    """A value that is not small, for a variable that a series is cut in, takes the sum as exact."""


@cache
def ring_of(index, room):
    order, weights, limits, roots = RINGS[index]
    limits = {names: cap + room for names, cap in limits.items()}
    return ps.Ring("x y L", "p q", order=order and order + room, weights=weights, limits=limits, roots=roots)


@cache
def formula(ring, text):
    return ring(text)


@cache
def starts(index):
    """The formulas that have an expansion in this ring."""
    found = []
    for text in STARTS:
        with suppress(ps.PoissonError):
            formula(ring_of(index, 0), text), formula(ring_of(index, ROOM), text)
            found.append(text)
    return found


def operations(rng, noted):
    """Each takes two series and the ring's room. What is random is drawn here, once for both rings.

    An operation adds to `noted` the series that it makes on the way.
    """
    v, w = rng.sample("xyL", 2)
    angle, k, n = rng.choice("pq"), rng.randint(-1, 2), rng.randint(0, 2)
    value, other, small = rng.choice(VALUES), rng.choice(VALUES), rng.choice(["x", "y", "x*y", "x/L"])
    rate = rng.choice(["3", "x", "L + x", "1 + y", "x + y**2"])
    function = rng.choice([ps.exp, ps.sin, ps.cos, ps.tan, ps.atan, ps.asin, ps.sinh, ps.cosh])
    exponent = rng.choice([-2, -1, HALF, -HALF, 3 * HALF])
    elsewhere = rng.randrange(len(RINGS))

    def made(a, text):
        return note(formula(a.ring, text))

    def note(series):
        noted.append(series)
        return series

    def scaled(a):
        return note(made(a, small) * a)

    def subs(a, values):
        poles = {name for name in "xyL" if a.degrees(name)[0] < 0} - {*values}
        for name, given in values.items():
            is_small = any(given.degrees(other)[0] > 0 for other in {*"xyL"} - poles)
            if name in a.limits and name not in a.ring.limits and len(given) and not is_small:
                raise SumsACutSeries
        return a.subs(values)

    def rates(a):
        return {"p": made(a, rate), "q": made(a, "y" if n else "7")}

    def cut(a, room, *variables):
        """The wide ring keeps more of what a cut drops."""
        reached = a.limits.get(*variables) if variables else a.order
        return a.truncate(n + room if reached is None else min(n + room, reached), *variables)

    return {
        "add": lambda a, b, _: a + b,
        "subtract": lambda a, b, _: a - b,
        "total": lambda a, b, _: ps.total([a, -b, 2 * a, 1]),
        "multiply": lambda a, b, _: a * b,
        "monomial": lambda a, b, _: a * made(a, v) ** (k - 1),
        "divide": lambda a, b, _: a / b,
        "divide by 1 + small": lambda a, b, _: a / note(1 + scaled(b)),
        "whole power": lambda a, b, _: a ** (2 + n // 2),
        "power": lambda a, b, _: a**exponent,
        "binomial": lambda a, b, _: note(made(a, v) ** 2 * (1 + scaled(a))) ** exponent,
        "sqrt": lambda a, b, _: ps.sqrt(note(a * a)),
        "log": lambda a, b, _: ps.log(1 + scaled(a)),
        "function": lambda a, b, _: function(scaled(a) if n else a),
        "power_series": lambda a, b, _: ps.power_series(lambda j: j % 3, scaled(a) if n else a),
        "phase": lambda a, b, _: ps.cos(a.ring[angle] + k * ps.pi / 2 + scaled(a)),
        "sum_of_products": lambda a, b, _: ps.sum_of_products(
            [(a, b), (b, b)], average=angle if n else False
        ),
        "diff": lambda a, b, _: a.diff(v),
        "diff by angle": lambda a, b, _: a.diff(angle),
        "integrate": lambda a, b, _: a.integrate(v),
        "integrate over angle": lambda a, b, _: (a - a.average(angle)).integrate(angle),
        "average": lambda a, b, _: a.average(angle),
        "diff_time": lambda a, b, _: a.diff_time(rates(a)),
        "integrate_time": lambda a, b, _: (a - a.average()).integrate_time(rates(a)),
        "integrate_time in L": lambda a, b, _: a.integrate_time(
            {"p": made(a, "x" if n else "3"), "q": 7}, time="L"
        ),
        "lagrange": lambda a, b, _: lagrange(scaled(a), angle if n else v, b),
        "secular": lambda a, b, _: a.secular(rates(a)),
        "subs value": lambda a, b, _: subs(a, {v: made(a, value)}),
        "subs two": lambda a, b, _: subs(a, {v: made(a, value), w: made(a, other)}),
        "subs series": lambda a, b, _: subs(a, {v: b}),
        "subs small": lambda a, b, _: subs(a, {v: scaled(b)}),
        "subs angle": lambda a, b, _: a.subs({angle: a.ring["q"] + k * ps.pi / 2 + scaled(b)}),
        "convert": lambda a, b, room: a.ring(note(ring_of(elsewhere, room)(a))),
        "truncate": lambda a, b, room: cut(a, room),
        "cut": lambda a, b, room: cut(a, room, v),
        "part": lambda a, b, _: a.part(n),
        "coefficient": lambda a, b, _: a.coefficient("cos(p)" if n else 1),
        "coefficient_of": lambda a, b, _: a.coefficient_of(**{v: k}),
        "collect": lambda a, b, _: a.collect(v).get(k, b),
        "harmonics": lambda a, b, _: ps.total([a, *(x * y for x, y in a.harmonics())]),
        "split": lambda a, b, _: a.split(v).get(k, b),
        "select": lambda a, b, _: a.select(lambda term: term.exponents[0] != n),
        "scale_terms": lambda a, b, _: a.scale_terms(lambda j: j - n, v),
        "map_terms": lambda a, b, _: a.map_terms(multipliers=2 * a.key_arrays()[1]),
        "conjugate": lambda a, b, _: a.conjugate().real,
    }


def by_key(series):
    return {tuple(term[1:]): term.coefficient for term in series.terms()}


def claims(series, exponents):
    powers = dict(zip(series.ring.variable_names, exponents, strict=True))
    degree = sum(weight * powers[name] for name, weight in series.ring.weights.items())
    return (series.order is None or degree <= series.order) and all(
        bound is None or sum(powers[name] for name in names.split()) <= bound
        for names, bound in series.limits.items()
    )


def differences(narrow, wide):
    """The keys of the terms that both claim to know, and on which they disagree."""
    a, b = by_key(narrow), by_key(wide)
    differing = (key for key in a.keys() | b.keys() if a.get(key) != b.get(key))
    return [key for key in differing if claims(narrow, key[0]) and claims(wide, key[0])]


def hides_a_pole(narrow, wide):
    """Whether a dropped term has a more negative power than any kept one, which docs/limits.md rules out."""
    return any(wide.degrees(name)[0] < min(0, narrow.degrees(name)[0]) for name in "xyL")


def ranks(series, wide):
    """Each term's grades, in the order in which they choose a leading term."""
    ring = wide.ring
    grades = [ring.weights] if ring.order else []
    grades += [dict.fromkeys(names.split(), 1) for names in ring.limits | wide.limits]
    return [
        [sum(weights.get(name, 0) * k for name, k in zip("xyL", key[0], strict=True)) for weights in grades]
        for key in by_key(series)
    ]


def hides_the_leading_term(narrow, wide):
    """Whether a dropped term comes before all the kept ones, which docs/limits.md rules out for a divisor."""
    return len(narrow) > 0 and len(wide) > 0 and min(ranks(wide, wide)) < min(ranks(narrow, wide))


def hides_a_sinking_base(narrow, wide):
    """Whether a base lost every term, the leading one too, and another is lower than that in some grade.

    docs/limits.md rules out the loss alone. The root of any other empty base is still held to its claim.
    """
    found = ranks(wide, wide)
    return not len(narrow) and any(a < b for rank in found for a, b in zip(rank, min(found), strict=True))


def is_outside_assumptions(name, operands):
    if name in ("power", "sqrt", "binomial") and hides_a_sinking_base(*operands[-1]):
        return True
    may_divide = name.startswith(("divide", "power", "sqrt", "binomial", "subs", "integrate_time"))
    return any(hides_a_pole(*pair) or (may_divide and hides_the_leading_term(*pair)) for pair in operands)


def run_chain(seed, tally):
    """A description of the first mismatch, or None. `tally` counts what became of the steps."""
    rng = random.Random(seed)
    index = rng.randrange(len(RINGS))
    log = rng.sample(starts(index), 2)
    pool = [tuple(formula(ring_of(index, room), text) for room in (0, ROOM)) for text in log]
    for _ in range(STEPS):
        noted = []
        choices = operations(rng, noted)
        (name,) = rng.choices(list(choices), [4 if name.startswith("subs") else 1 for name in choices])
        operation = choices[name]
        a, b = pool[-1], rng.choice(pool)
        try:
            narrow, wide = operation(a[0], b[0], 0), operation(a[1], b[1], ROOM)
        except ps.PoissonError:
            tally["refused"] += 1
            continue
        except SumsACutSeries:
            tally["sums a cut series"] += 1
            continue
        if name in ("collect", "split") and (narrow is b[0]) != (wide is b[1]):
            continue
        if wrong := differences(narrow, wide):
            half = len(noted) // 2
            operands = [
                a,
                *([b] if name.startswith(BINARY) else []),
                *zip(noted[:half], noted[half:], strict=True),
            ]
            if is_outside_assumptions(name, operands):
                tally["outside the assumptions"] += 1
                return None
            shown = [f"{x} [{x.order}, {x.limits}]" for x in (a[0], b[0], narrow, wide)]
            return "\n  ".join([f"seed {seed}: {name} at {wrong[0]} in {narrow.ring} after {log}", *shown])
        tally[name] += 1
        if len(wide) > MOST_TERMS:
            break
        log.append(name)
        pool.append((narrow, wide))
    return None


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    counts = Counter()
    for each in range(first, first + count):
        if (each - first) % 1000 == 0:
            print(f"{each - first} chains", file=sys.stderr)
        if mismatch := run_chain(each, counts):
            counts["MISMATCH"] += 1
            print(mismatch, flush=True)
    print(dict(counts))
