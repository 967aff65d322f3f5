"""The tables popovic-*."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

import poisson as ps
from poisson.tabulation import Formula, Run, Table
from theories.popovic.derivation import ANOMALY, Approximation, keplerian_q, part, printed_form
from theories.popovic.equations import inclination_sine
from theories.popovic.notation import symbol
from theories.popovic.regularisation import regularised_form

_SYMBOLS = (
    "Each quantity is the sum of coefficient times harmonic over its rows. κ₂ = J₂(R/p)², and likewise κ₃ "
    "and κ₄; p = ζ₀/μ, m₀ = sin i₀, η₁ = η₀ − w₀ and x = w − w₀."
)
_MOTION = (
    "r = p/q, ζ = ζ₀z, cos i = cos i₀/√z, s is the sine of the latitude, node is (Ω − Ω₀)/cos i₀, and the "
    "longitude is λ = Ω + arctan(cos i tan η)."
)
_CONSTANTS = (
    "The constants Z₁, T₁, H₁ and N₁ make the rows of order 1 of z, τ, η and node in popovic-printed vanish "
    "at w = w₀. Z₂, T₂, H₂ and N₂ do so for order 2."
)
_FIRST_EQUATIONS = {
    "zeta1_primitive": ("32", Formula("zeta1", r"\zeta_1")),
    "zeta1_plus_U1": ("36a", Formula("zeta1 + U1", r"\zeta_1 + U_1")),
    "J_primitive": ("37", Formula("J", "J")),
    "J1_first_primitive": ("42", Formula("J1_1", "(J_1)_1")),
    "J1_second_primitive": ("44", Formula("J1_2", "(J_1)_2")),
    "node_primitive": ("27", Formula("Omega1", r"\Omega_1")),
}


def first(run: Run) -> Table:
    from theories.popovic.first import FirstOrder, constant_of_zeta, first_approximation

    derived = run.shared(first_approximation)
    rows = [
        (equation, quantity, derived[name].factor, FirstOrder(1, derived[name].series).expression)
        for name, (equation, quantity) in _FIRST_EQUATIONS.items()
    ]
    notes = (
        "Each quantity is factor times expression, taken between w₀ and w except for ζ₁ + U₁ and Z.",
        "ζ = ζ₀ + εζ₁; η = w + η₁ + ε(J₁)₁ + ε(J₁)₂; the node moves by εΩ₁; "
        "εJ is added to n(t − t₀) in Kepler's equation; ε = μJ₂R²; C = √ζ₀ cos i₀.",
    )
    rows.append(("32", Formula("Z", "Z"), 1, constant_of_zeta(derived)))
    return Table("equation quantity factor expression", rows, notes=notes)


def printed(run: Run, order: int) -> Table:
    time = "The time is t₀ + (τ + K) p²/√ζ₀, where K is the integral of 1/q² from w₀ to w; csc_w = 1/sin w."
    return _series_table(run.shared(printed_form, max(order, 1)), order, time)


def regularised(run: Run, order: int) -> Table:
    time = (
        "Here w solves the unperturbed Kepler equation: "
        "(t − t₀)√ζ₀/p² is the integral of 1/(1 + e cos w)² from w₀ to w."
    )
    return _series_table(_regularised(run, max(order, 1)), order, time)


def poles(run: Run, order: int) -> Table:
    forms = {"printed": run.shared(printed_form, order), "regularised": _regularised(run, order)}
    rows = [
        (label, name, n, ANOMALY.pole_order(form.part(name, n)), len(form.part(name, n)))
        for label, form in forms.items()
        for name in form.series
        for n in range(1, order + 1)
    ]
    return Table("form quantity order pole terms", rows, notes="pole is the highest power of 1/sin w.")


def _regularised(run: Run, order: int) -> Approximation:
    return regularised_form(run.shared(printed_form, order))


def _series_table(form: Approximation, order: int, time: str) -> Table:
    import sympy

    ring = form.ring
    latitude = ring["w"] + ring["eta1"]
    s = inclination_sine(ring["m0"], 1 + form.series["z"]) * ps.sin(latitude + form.series["eta"])
    perturbations = form.series | {"s": ANOMALY.reduce(s)}
    zeroth = {"q": keplerian_q(ring), "s": ring["m0"] * ps.sin(latitude), "z": ring.one}
    rows = [(name, 0, *row) for name, series in zeroth.items() for row in series.harmonics()]
    rows.append(("eta", 0, ring.one, sympy.Symbol("w") + sympy.Symbol("eta1")))
    for n in range(1, order + 1):
        rows += [
            (name, n, *row) for name, series in perturbations.items() for row in part(series, n).harmonics()
        ]
    notes = (_SYMBOLS, _MOTION, time, _CONSTANTS)
    return Table("quantity order harmonic coefficient", rows, notes=notes, layout=_by_quantity)


def _by_quantity(table: Table) -> Iterator[Table]:
    for order, in_order in groupby(table.rows, itemgetter("order")):
        if order == 0:
            names = ["quantity", "harmonic", "coefficient"]
            cells = [(symbol(name), *rest) for name, *rest in map(itemgetter(*names), in_order)]
            yield Table(names, cells, title="Order 0")
            continue
        for quantity, rows in groupby(in_order, itemgetter("quantity")):
            names = ["harmonic", "coefficient"]
            title, latex = f"{quantity}, order {order}", f"${symbol(quantity).latex}$, order {order}"
            yield Table(names, map(itemgetter(*names), rows), title=title, latex_title=latex)
