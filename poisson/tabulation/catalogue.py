"""The installed tables, found through the entry-point group "poisson.tables"."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from poisson.errors import PoissonError
from poisson.support.entry_points import installed, load
from poisson.tabulation.definition import Check, TableDefinition

GROUP = "poisson.tables"


@dataclass(frozen=True)
class Catalogue:
    """Definitions by name, and a message for each entry point that could not be used.

    `theories` gives the tables of each theory, under the name of its entry point.
    """

    definitions: dict[str, TableDefinition]
    problems: tuple[str, ...] = ()
    theories: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def find(self, name: str) -> TableDefinition:
        if isinstance(name, str) and name in self.definitions:
            return self.definitions[name]
        if isinstance(name, str) and name in self.theories:
            raise PoissonError(f"{name} is a theory; its tables are {', '.join(self.theories[name])}")
        raise self._unknown(name, self.definitions)

    def select(self, names: Iterable[str]) -> list[TableDefinition]:
        """The tables that the names stand for, each once; all of them if there is no name.

        A name is that of a table, or else of a theory, or else of a check.
        """
        if not (self.definitions or self.problems):
            raise PoissonError("no table is installed; install the package with pip, which registers them")
        chosen = [table for name in names for table in self._tables_named(name)]
        return [self.definitions[table] for table in dict.fromkeys(chosen) or self.definitions]

    def select_checks(self, names: Sequence[str]) -> list[Check]:
        """The checks of the tables that `select` gives, except that a check's own name means it alone."""
        known = {check.name: check for check in checks_of(self.select([]))}
        chosen = {} if names else known
        for name in names:
            is_check = name in known and name not in self.definitions and name not in self.theories
            checks = [known[name]] if is_check else checks_of(self.select([name]))
            chosen |= {check.name: check for check in checks}
        return list(chosen.values())

    def _tables_named(self, name: str) -> Sequence[str]:
        if name in self.definitions:
            return [name]
        if name in self.theories:
            return self.theories[name]
        checked = [
            table for table, each in self.definitions.items() if name in (check.name for check in each.checks)
        ]
        if not checked:
            checks = [check.name for check in checks_of(self.definitions.values())]
            raise self._unknown(name, [*self.definitions, *self.theories, *checks])
        return checked

    def _unknown(self, name: object, known: Iterable[str]) -> PoissonError:
        from difflib import get_close_matches

        close = get_close_matches(str(name), known, n=1)
        hint = f"did you mean {close[0]}? " if close else ""
        unknown = f"there is no table {name!r}; {hint}`poisson list` shows every table"
        return PoissonError("; ".join([unknown, *self.problems]))


def checks_of(definitions: Iterable[TableDefinition]) -> list[Check]:
    return list({check.name: check for definition in definitions for check in definition.checks}.values())


def discover() -> Catalogue:
    """Load every entry point. One that is broken is reported, and the rest still serve."""
    definitions: dict[str, TableDefinition] = {}
    theories: dict[str, tuple[str, ...]] = {}
    problems = []
    for point in installed(GROUP):
        failure = f"the tables of {point.value} are left out"
        try:
            offered = load(point.value, failure)
            definitions = _extended(definitions, offered, failure)
            theories[point.name] = (*theories.get(point.name, ()), *(each.name for each in offered))
        except PoissonError as error:
            problems.append(str(error))
    return Catalogue(definitions, tuple(problems), theories)


def _extended(known: dict[str, TableDefinition], offered: object, failure: str) -> dict[str, TableDefinition]:
    if not (isinstance(offered, Sequence) and all(isinstance(item, TableDefinition) for item in offered)):
        raise PoissonError(f"{failure}: an entry point must name a sequence of TableDefinition")
    extended = dict(known)
    checks = {check.name: check for check in checks_of(known.values())}
    for definition in offered:
        if definition.name in extended:
            raise PoissonError(f"{failure}: there is already a table {definition.name}")
        for check in definition.checks:
            if checks.setdefault(check.name, check) != check:
                raise PoissonError(f"{failure}: there is already another check {check.name}")
        extended[definition.name] = definition
    return extended
