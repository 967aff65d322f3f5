"""The symbols of the quantities that the tables list."""

from poisson.tabulation import Formula

_SYMBOLS = {"tau": r"\tau", "eta": r"\eta", "node": r"\mathrm{node}"}


def symbol(quantity: str) -> Formula:
    return Formula(quantity, _SYMBOLS.get(quantity, quantity))
