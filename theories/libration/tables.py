"""The tables at the libration points."""

from __future__ import annotations

from poisson.canonical import BirkhoffForm
from poisson.tabulation import Column, Formula, Run, Table
from theories.libration.definitions import COLLINEAR
from theories.libration.deprit import deprit_coefficients
from theories.libration.derivation import Point
from theories.libration.notation import in_factors, trusted, without_residues
from theories.libration.orbit import Family, halo, lissajous

_DIGITS_NOTE = "Each value has the digits that rounding is estimated to leave, up to 25."
# More would not fit three columns on a page.
_DIGITS_SIDE_BY_SIDE = 16


def form_at_l4(mu: str, degree: int, precision: int) -> BirkhoffForm:
    return Point(mu, "L4", precision).normal_form(degree)


def reduction_at(mu: str, name: str, degree: int, precision: int) -> BirkhoffForm:
    return Point(mu, name, precision).reduction(degree)


def birkhoff_table(run: Run, mu: str, order: int, precision: int) -> Table:
    form = run.shared(form_at_l4, mu, order, precision)
    terms = sorted(form.in_actions("I J").terms(), key=lambda term: (sum(term.exponents), term.exponents[1]))
    rows = [
        (*term.exponents, trusted(term.coefficient, form.digits[2 * sum(term.exponents)])) for term in terms
    ]
    meaning = (
        "I and J are the actions of the fast and the slow oscillation."
        if form.kinds[0] == "centre"
        else "L4 is a complex saddle, with I = q1 p1 + q2 p2 and J = q1 p2 - q2 p1."
    )
    return Table(
        [Column("i", latex="i"), Column("j", latex="j"), Column("k", latex="k_{ij}")],
        rows,
        notes=[f"K is the sum of k I^i J^j. {meaning}", _DIGITS_NOTE],
    )


def deprit_table(run: Run) -> Table:
    return Table(
        "name formula",
        [
            (Formula(name, f"k_{{{name[1:]}}}"), in_factors(series))
            for name, series in run.shared(deprit_coefficients).items()
        ],
        notes=[
            "K = u I - v J + k20 I^2 + k11 I J + k02 J^2.",
            "The frequencies u > v > 0 have u^2 + v^2 = 1 and 4 u^2 v^2 = 27 mu (1 - mu).",
        ],
    )


def centre_manifold_table(run: Run, mu: str, point: str | None, order: int, precision: int) -> Table:
    names = [point] if point else list(COLLINEAR)
    cells: dict[tuple[int, ...], dict[str, object]] = {}
    for name in names:
        form = run.shared(reduction_at, mu, name, order, precision)
        for term in without_residues(form.centre_manifold, precision):
            digits = form.digits[sum(term.exponents)]
            value = trusted(term.coefficient, digits if point else min(digits, _DIGITS_SIDE_BY_SIDE))
            cells.setdefault(term.exponents[2:], {})[name] = value
    return Table(
        [*(Column(name, latex=f"{name[0]}_{name[1]}") for name in ("q2", "p2", "q3", "p3", *names))],
        [
            (*powers, *(cells[powers].get(name, 0) for name in names))
            for powers in sorted(cells, key=lambda powers: (sum(powers), powers[::-1]))
        ],
        notes=[
            "The factor of each product of powers of q2, p2 (in the plane) and q3, p3 (across it).",
            "Lengths are in units of the distance to the nearer primary.",
            "To the first degree, y follows q2 and z q3.",
            "A term within a thousand roundings of zero, beside the others of its degree, is left out.",
        ],
    )


def lissajous_table(run: Run, mu: str, point: str, order: int) -> Table:
    return _family_table(
        lissajous(Point(mu, point), order),
        "Each term is value alpha^i beta^j cos(k u + m v), with sin for y.",
    )


def halo_table(run: Run, mu: str, point: str, order: int) -> Table:
    return _family_table(
        halo(Point(mu, point), order),
        "Each term is value alpha^i beta^j cos(k u), with sin for y. "
        "The orbits are where the detuning vanishes.",
    )


def _family_table(family: Family, note: str) -> Table:
    motion = family.series
    named = {
        **dict(zip(("omega", "nu"), motion.frequencies.values(), strict=False)),
        **dict(zip(("detuning",), motion.constants, strict=False)),
        **dict(zip("xyz", motion.coordinates, strict=True)),
    }
    indices = [Column(name, latex=name) for name in "ijkm"[: 2 + len(motion.frequencies)]]
    return Table(
        ["series", *indices, Column("value", float_format=".12e")],
        [
            (name, *term.exponents, *term.multipliers, term.coefficient)
            for name, series in named.items()
            for term in series.terms()
        ],
        notes=[note, "The angle u advances at the rate omega" + (", and v at nu." if "nu" in named else ".")],
    )
