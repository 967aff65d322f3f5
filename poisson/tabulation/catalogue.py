"""The installed tables, found through the entry-point group "poisson.tables"."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from poisson.errors import PoissonError
from poisson.support.entry_points import installed, load
from poisson.tabulation.definition import Check, TableDefinition

GROUP = "poisson.tables"


@dataclass(frozen=True)
class Catalogue:
    """Definitions by name, and a message for each entry point that could not be used."""

    definitions: dict[str, TableDefinition]
    problems: tuple[str, ...] = ()

    def find(self, name: str) -> TableDefinition:
        if isinstance(name, str) and name in self.definitions:
            return self.definitions[name]
        from difflib import get_close_matches

        close = get_close_matches(str(name), self.definitions, n=1)
        hint = f"did you mean {close[0]}? " if close else ""
        unknown = f"there is no table {name!r}; {hint}`poisson list` shows every table"
        raise PoissonError("; ".join([unknown, *self.problems]))

    def select(self, names: Iterable[str]) -> list[TableDefinition]:
        """The named definitions, each once; all of them if none is named."""
        if not (self.definitions or self.problems):
            raise PoissonError("no table is installed; install the package with pip, which registers them")
        return [self.find(name) for name in dict.fromkeys(names) or self.definitions]


def checks_of(definitions: Iterable[TableDefinition]) -> list[Check]:
    return list({check.name: check for definition in definitions for check in definition.checks}.values())


def discover() -> Catalogue:
    """Load every entry point. One that is broken is reported, and the rest still serve."""
    definitions: dict[str, TableDefinition] = {}
    problems = []
    for point in installed(GROUP):
        failure = f"the tables of {point.value} are left out"
        try:
            definitions = _extended(definitions, load(point.value, failure), failure)
        except PoissonError as error:
            problems.append(str(error))
    return Catalogue(definitions, tuple(problems))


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
