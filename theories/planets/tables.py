"""The table of Jupiter and Saturn."""

from __future__ import annotations

import math

from poisson.tabulation import Column, Run, Table, read_transcription
from theories.planets.system import giants

ARCSECONDS = 648000 / math.pi


def derived_values(mass_order: int, order: int) -> dict[str, float]:
    """In arcseconds and years. The theory's g1, g2 and s1 are the solar system's g5, g6 and s6."""
    theory = giants().theory(keep=(5, 2), mass_order=mass_order, order=order)
    (g5, g6), (s6,) = theory.secular_frequencies
    values = {"g5": g5, "g6": g6, "s6": s6}
    for planet, name in enumerate(("jupiter", "saturn"), 1):
        line = next(line for line in theory.lines("lambda", planet) if line.argument == "nu - 3*g2")
        values[f"n {name}"] = theory.mean_motions[planet - 1]
        values |= {"nu-3g6 frequency": line.frequency, f"nu-3g6 amplitude {name}": line.amplitude}
    return {name: float(value * ARCSECONDS) for name, value in values.items()}


def integrated_values() -> dict[str, float]:
    rows = read_transcription("theories.planets.printed", "integrated.csv")
    return {row["quantity"]: float(row["value"]) for row in rows}


def jupiter_saturn_table(run: Run, mass_order: int, order: int) -> Table:
    derived = run.shared(derived_values, mass_order, order)
    return Table(
        ["quantity", Column("theory", float_format=".3f"), Column("integration", float_format=".3f")],
        [(name, derived[name], value) for name, value in integrated_values().items()],
        notes=[
            "Frequencies are in arcseconds a year, and amplitudes in arcseconds of mean longitude.",
            "The line nu - 3 g6, with nu = 5 n' - 2 n, is the strongest of the great inequality.",
            "The integration is of the same two planets, by REBOUND over 2.1 Myr.",
        ],
    )
