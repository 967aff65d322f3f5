"""Every transcribed formula of the paper beside its derivation, compared exactly as series."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

import poisson as ps
from poisson.tabulation import Entry, Run, compare, judge_formula, read_errata, read_transcription
from theories.fisher_1963 import notation, sources
from theories.fisher_1963.appendix import ELEMENTS, Appendix, by_harmonic
from theories.fisher_1963.comparison import Correspondence
from theories.fisher_1963.osculating import (
    components_of_w,
    constant_part,
    osculating_elements,
    osculating_ring,
)
from theories.fisher_1963.symbols import through
from theories.fisher_1963.time_element import anomaly_partials, time_element


def formulas(run: Run) -> Iterator[Entry]:
    both = sources.correspondence(run)
    plain = _of_inversion() | _of_appendix(sources.appendix(run)) | _of_constants(both)
    relations, meanings = _relations(both), _meanings(both)
    errata = read_errata("theories.fisher_1963.printed")
    for row in read_transcription("theories.fisher_1963.printed", "formulas.csv"):
        name = row["name"]
        derived = (plain | relations)[name]
        read = partial(notation.read, ring=derived.ring, meanings=meanings if name in relations else {})
        yield judge_formula(row, derived, read, notation.write, errata=errata.get(name, ()))


def claim(run: Run) -> Iterator[Entry]:
    for name, sides in sources.sides(run).items():
        yield compare(
            f"{name.replace('_', ' ')}, Hansen's less Brouwer's", 0, sides.difference, basis="identity"
        )


def _of_inversion() -> dict[str, ps.Series]:
    ring = osculating_ring()
    elements = osculating_elements(ring)
    found = {f"{name}_def": series for name, series in components_of_w(ring).items()}
    found |= {f"{name}_series": elements[name] for name in ("G", "e", "cos_i", "phi")}
    found |= {f"{name}_const_hansen": constant_part(elements[name]) for name in ("G", "e", "cos_i")}
    return found | elements


def _of_appendix(appendix: Appendix) -> dict[str, ps.Series]:
    found: dict[str, ps.Series] = {}
    for name in ELEMENTS:
        found |= {f"{name}_const": appendix.constant[name], f"{name}_short": appendix.short[name]}
        found |= {f"{name}_long_J{n}": series for n, series in by_harmonic(appendix.long[name]).items()}
    return found


def _of_constants(both: Correspondence) -> dict[str, ps.Series]:
    theory = both.theory
    c, g, node = theory.rates
    by_l, by_e = anomaly_partials(theory.ring)
    return {
        **theory.constants._asdict(),
        "c_first_order": through(c, 1),
        "g": g,
        "one_minus_hprime": node,
        "g_minus_c": g - c,
        "e_const_brouwer": theory.ring["e0"] + both.periodic("e").average(),
        "l_rate_brouwer": through(both.renamed(both.solutions[2].rate("l")), 1),
        "df_dl": by_l,
        "df_de": by_e,
    }


def _relations(both: Correspondence) -> dict[str, ps.Series]:
    """The left sides of Eqs. 12 and 24."""
    return {
        "g_rate_brouwer": both.rate("g", both.offsets),
        "h_rate_brouwer": both.rate("h", both.offsets),
        "df_dl_times_c_n0H_dz": time_element(both.theory) / both.theory.ring["b"] ** 3,
    }


def _meanings(both: Correspondence) -> Mapping[str, ps.Series]:
    """The series that the right sides of those equations name."""
    theory = both.theory
    (c, g, node), change = theory.rates, theory.perturbations
    by_l, by_e = anomaly_partials(theory.ring)
    return {
        "n0H": both.mean_motion,
        "c": c,
        "g": g,
        "hprime": 1 - node,
        "phi": change.Y / theory.ring["e0"],
        "delta_e": change.X,
        "Delta_l": both.periodic("l"),
        "df_dl": by_l,
        "df_de": by_e,
    }
