"""What a theory declares: its tables, their settings, and their checks against the print."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass

from poisson.errors import PoissonError
from poisson.support.settings import Setting
from poisson.tabulation.chapter import Chapter
from poisson.tabulation.comparison import Entry
from poisson.tabulation.model import Table

# Names become file names and headings of the errata page.
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")


@dataclass(frozen=True)
class Tolerance:
    """How far a table's floats may differ between machines before its committed copy is stale."""

    relative: float = 0.0
    absolute: float = 0.0


@dataclass(frozen=True)
class Check:
    """A comparison with a printed source. `compare(run)` gives an Entry for each printed cell or formula.

    Several tables may list the same check; it is made and reported once.

    >>> from poisson.tabulation import Check
    >>> from poisson.tabulation import Run, compare
    >>> check = Check("squares", "an invented table", lambda run: [compare("k = 3", 9, 3**2)])
    >>> Run([]).check(check).entries[0].status.value
    'confirmed'
    """

    name: str
    source: str
    compare: Callable[..., Iterable[Entry]] | str

    def __post_init__(self) -> None:
        _require_name(self.name)


@dataclass(frozen=True)
class TableDefinition:
    """A table that can be derived by name. `derive(run, **settings)` returns it.

    A function may be named as "package.module:function", which puts off its import until it is needed.

    >>> from poisson.tabulation import TableDefinition
    >>> from poisson.tabulation import Run, Setting, Table
    >>> def squares(run, order):
    ...     return Table(["square"], [(k * k,) for k in range(order + 1)])
    >>> definition = TableDefinition("squares", "the squares", squares, settings=[Setting("order", 2)])
    >>> Run([definition]).table("squares", order=3).column("square")
    [0, 1, 4, 9]
    """

    name: str
    summary: str
    derive: Callable[..., Table] | str
    _: KW_ONLY
    settings: Sequence[Setting] = ()
    checks: Sequence[Check] = ()
    tolerance: Tolerance | None = None
    chapter: Chapter | None = None

    def __post_init__(self) -> None:
        _require_name(self.name)
        if self.name == "all-tables":
            raise PoissonError("'all-tables' cannot name a table: it names the document that holds them all")
        for items, kind in ((self.settings, Setting), (self.checks, Check)):
            if not (isinstance(items, Sequence) and all(isinstance(item, kind) for item in items)):
                raise PoissonError(f"the table {self.name} needs a list of {kind.__name__}s, not {items!r}")
        if not isinstance(self.chapter, Chapter | None):
            raise PoissonError(f"the chapter of the table {self.name} is a Chapter, not {self.chapter!r}")


def _require_name(name: str) -> None:
    if not _NAME.fullmatch(name):
        raise PoissonError(f"{name!r} cannot name a table or a check: use letters, digits, '-', '_' and '.'")
