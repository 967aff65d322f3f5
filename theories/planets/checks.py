"""The theory of second order against an integration. Those values are computed, not printed."""

from __future__ import annotations

from collections.abc import Iterator

from poisson.tabulation import Entry, Run, compare
from theories.planets.tables import derived_values, integrated_values

# What the third order in the masses may add, in arcseconds a year, and as a share of the other values.
_SECULAR_ERROR, _MOTION_ERROR, _LINE_ERROR = 0.02, 1e-5, 0.02


def compare_with_integration(run: Run) -> Iterator[Entry]:
    derived = run.shared(derived_values, 2, 7)
    for name, value in integrated_values().items():
        share = _LINE_ERROR if name.startswith("nu") else _MOTION_ERROR
        allowed = _SECULAR_ERROR if name in ("g5", "g6", "s6") else share * abs(value)
        is_close = abs(derived[name] - value) <= allowed
        yield compare(
            name,
            value,
            round(derived[name], 2),
            agree=lambda _, __, is_close=is_close: is_close,  # type: ignore[misc]
            basis="computed",
            note=f"within {allowed:.2g}",
        )
