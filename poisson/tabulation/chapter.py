"""How a theory's tables appear in the book that `poisson regenerate` writes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING

from poisson.errors import PoissonError
from poisson.support.checks import whole_number
from poisson.tabulation.model import Table

if TYPE_CHECKING:
    from poisson.tabulation.definition import TableDefinition

MOST_COLUMNS = 6


@dataclass(frozen=True)
class Section:
    """The pages of one table. `title` and `caption` are LaTeX.

    The caption replaces the table's settings and notes. It may be a function of the table, so that it can
    quote derived values. `layout` replaces the table's own layout in the book.

    `is_displayed` sets each row of two cells as an equation. `columns` sets a narrow table in so many
    columns to a page. `is_excerpt` keeps only the first page, and points to the CSV file for the rest.

    >>> from poisson.tabulation import Section
    >>> Section("squares", "The squares $k^2$", columns=2).table
    'squares'
    """

    table: str
    title: str
    caption: str | Callable[[Table], str] | None = None
    _: KW_ONLY
    layout: Callable[[Table], Iterable[Table]] | None = None
    is_displayed: bool = False
    columns: int = 1
    is_excerpt: bool = False

    def __post_init__(self) -> None:
        whole_number(f"the number of columns of {self.table}", self.columns, 1, MOST_COLUMNS)


@dataclass(frozen=True)
class Chapter:
    """One paper's chapter: the tables that it prints, and then those that go further.

    `title`, the full `reference` and the `notation` that the tables share are LaTeX.

    >>> from poisson.tabulation import Chapter, Section
    >>> Chapter("Powers", further=[Section("squares", "The squares")]).section("squares").title
    'The squares'
    """

    title: str
    reference: str = ""
    notation: str = ""
    _: KW_ONLY
    printed: Sequence[Section] = ()
    further: Sequence[Section] = ()

    def holding(self, definitions: Iterable[TableDefinition]) -> list[TableDefinition]:
        """The definitions, each placed in this chapter. One without a section comes last, set plainly."""
        return [replace(definition, chapter=self) for definition in definitions]

    def section(self, table: str) -> Section | None:
        """The section of the table of this name, or None if the chapter has none for it.

        >>> from poisson.tabulation import Chapter, Section
        >>> print(Chapter("Powers", further=[Section("squares", "The squares")]).section("cubes"))
        None
        """
        return next((each for each in (*self.printed, *self.further) if each.table == table), None)

    def __post_init__(self) -> None:
        for name in ("printed", "further"):
            sections = tuple(getattr(self, name))
            if not all(isinstance(each, Section) for each in sections):
                raise PoissonError(f"the chapter {self.title} needs a list of Sections as {name}")
            # As tuples, so that a chapter can be a key.
            object.__setattr__(self, name, sections)
