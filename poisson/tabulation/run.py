"""One run of derivations, within which nothing is derived twice."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from poisson.errors import PoissonError
from poisson.support.entry_points import resolve
from poisson.support.settings import read_settings
from poisson.tabulation.catalogue import Catalogue, discover
from poisson.tabulation.comparison import Comparison
from poisson.tabulation.definition import Check, TableDefinition
from poisson.tabulation.model import Table

Result = TypeVar("Result")


class Run:
    """Derives tables, by default any installed one, and keeps the results for as long as it lives.

    >>> from poisson.tabulation import Run
    >>> run = Run([])
    >>> run.shared(ps.Ring, "e") is run.shared(ps.Ring, "e")
    True
    """

    def __init__(self, definitions: Iterable[TableDefinition] | Catalogue | None = None) -> None:
        if definitions is None:
            definitions = discover()
        elif not isinstance(definitions, Catalogue):
            definitions = Catalogue({definition.name: definition for definition in definitions})
        self._catalogue = definitions
        self._results: dict[Hashable, Any] = {}

    def shared(self, function: Callable[..., Result], /, *arguments: Hashable, **named: Hashable) -> Result:
        """`function(*arguments, **named)`, computed once in this run."""
        key = (function, arguments, frozenset(named.items()))
        if key not in self._results:
            self._results[key] = function(*arguments, **named)
        return self._results[key]

    def table(self, name: str, /, **settings: object) -> Table:
        """Derive the table of this name, with these settings, reusing the work that the run has done."""
        values = read_settings(f"the table {name}", self._catalogue.find(name).settings, settings)
        return self.shared(self._derive, name, **values)

    def check(self, check: Check) -> Comparison:
        """Make one comparison with a printed source, and return its outcome.

        >>> from poisson.tabulation import Run
        >>> from poisson.tabulation import Check, compare
        >>> check = Check("squares", "an invented table", lambda run: [compare("k = 3", 8, 3**2)])
        >>> Run([]).check(check).entries[0].status.value
        'disagreement'
        """
        entries = tuple(resolve(check.compare)(self))
        if not entries:
            raise PoissonError(f"the check {check.name} compared nothing")
        return Comparison(check.name, check.source, entries)

    def _derive(self, name: str, /, **values: Any) -> Table:
        definition = self._catalogue.find(name)
        derived = resolve(definition.derive)(self, **values)
        if not isinstance(derived, Table):
            raise PoissonError(f"deriving {name} gave a {type(derived).__name__}, not a Table")
        title = derived.title or definition.summary
        return replace(derived, name=name, title=title, parameters=values | derived.parameters)


def table(name: str, **settings: object) -> Table:
    """Derive any table of `poisson list`, as in `table("cayley", order=9)`.

    The settings are those that `poisson table` takes with `--order` and `--set`.

    >>> ps.table("cayley", order=2).name
    'cayley'
    """
    return Run().table(name, **settings)
