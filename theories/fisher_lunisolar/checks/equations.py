"""The formulas and numbers in the paper's text against the derivation."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import poisson as ps
from poisson.tabulation import Entry, Run, compare, rounds_to
from theories.fisher_lunisolar.checks.literal import compare_formula
from theories.fisher_lunisolar.checks.reading import errata_of, transcription
from theories.fisher_lunisolar.determining import element_partials
from theories.fisher_lunisolar.inclination import legendre_terms
from theories.fisher_lunisolar.intelsat import strength
from theories.fisher_lunisolar.node_truncated import equatorial_plane, truncated_harmonics
from theories.fisher_lunisolar.notation import NODE_SYMBOLS, expression_of


def compare_equations(run: Run) -> Iterator[Entry]:
    formulas, numbers = _formulas(run), _numbers(run)
    for row in transcription("equations"):
        key = (row["equation"], row["name"])
        place = f"Eq. {key[0]}, {key[1]}" if key[0] else key[1]
        name = " ".join(key)
        if key in numbers:
            yield compare(
                place,
                row["printed"],
                numbers[key],
                corrected=row["corrected"] or None,
                agree=rounds_to,
                note=row["note"],
                basis=row["basis"],
                errata=errata_of(name),
            )
        else:
            yield compare_formula(place, row, formulas.get(key, 0), name)


def _formulas(run: Run) -> dict[tuple[str, str], Any]:
    found = _momenta()
    for row in run.table("fisher-determining").rows:
        if row["equation"] == 22:
            found["22", f"{row['function']}: {row['factor']}"] = row["coefficient"]
        else:
            key, term = (
                (str(row["equation"]), str(row["function"])),
                f"({row['coefficient']})*{row['factor']}",
            )
            found[key] = f"{found[key]} + {term}" if key in found else term
    found |= {
        ("21", f"d{name}/d{by}"): expression_of(slope) for (name, by), slope in element_partials().items()
    }
    for name, series in zip(("cos i'", "sin i' cos h'", "sin i' sin h'"), equatorial_plane(), strict=True):
        found["23", name] = expression_of(series.assume_order(None), **NODE_SYMBOLS)
    rows = run.table("fisher-table3").rows
    return found | {("26", f"d{row['p']}"): row["expression"] for row in rows if row["kind"] == "d"}


def _momenta() -> dict[tuple[str, str], Any]:
    """Eq. 18 from Eqs. 14 and 17, for a term with q = 2, whose argument is psi = 2g + nu h + ..."""
    ring = ps.Ring(variables="T1 T2 nu", angles="psi")
    slope = (ring["T1"] * ps.cos(ring["psi"]) + ring["T2"] * ps.sin(ring["psi"])).diff("psi")
    return {("18", "δG"): (2 * slope).to_sympy(), ("18", "δH"): (ring["nu"] * slope).to_sympy()}


def _numbers(run: Run) -> dict[tuple[str, str], float]:
    appendix = run.table("fisher-appendix1")
    Q = {tuple(row.values())[1:6]: row["value"] for row in appendix.rows}
    sine_squared = next(
        term.body for term in run.shared(legendre_terms, 2) if (term.q_prime, term.nu) == (0, 2)
    )
    angles = (math.radians(appendix.parameters[name]) for name in ("obliquity", "inclination"))
    harmonics = truncated_harmonics(sine_squared, *angles)
    first, second = run.table("fisher-intelsat").rows[:2]
    return {
        ("3", "constant"): harmonics[0],
        ("3", "cos N"): harmonics[1] + harmonics[-1],
        ("3", "cos 2N"): harmonics[2] + harmonics[-2],
        # The argument h - N - 2 lambda', reversed.
        ("", "the corrected term of Kozai"): Q[0, 2, -1, 1, 0],
        ("32", "factor"): strength(),
        ("32", "first coefficient"): first["Q"],
        ("32", "second coefficient"): second["Q"],
        ("32", "multiple of h in the first argument"): first["nu"],
        ("32", "multiple of h in the second argument"): second["nu"],
    }
