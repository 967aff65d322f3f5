"""The one table type, for every theory and every command."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

from poisson.errors import PoissonError
from poisson.support.extras import optional_module
from poisson.support.writing import FilePath, write_atomically
from poisson.tabulation.cells import Cell, Formula, as_cell

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Column:
    """A column: its name in the data, and how it is shown in text and LaTeX.

    `latex` is a math-mode heading. `float_format` is a format specification such as ".5e";
    CSV and JSON ignore it and keep every digit.

    >>> from poisson import Table
    >>> from poisson.tabulation import Column
    >>> print(Table([Column("x", float_format=".2f")], [(3.14159,)]), end="")
       x
    ----
    3.14
    """

    name: str
    _: KW_ONLY
    latex: str = ""
    float_format: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise PoissonError(f"the name of a column is text, not {self.name!r}")
        try:
            format(0.0, self.float_format)
        except (TypeError, ValueError):
            raise PoissonError(f'float_format is like ".5e" or ".3f", not {self.float_format!r}') from None


@dataclass(frozen=True, init=False, repr=False)
class Table:
    """Rows of cells under named columns, written as text, CSV, JSON or LaTeX.

    A row is given as a sequence in the order of the columns, or as a mapping; `rows` holds each as a
    dict. `layout` arranges the table for reading: it returns the titled tables that text and LaTeX show
    in place of the plain rows. `text_layout` and `latex_layout` return the body in one format outright.

    >>> from poisson import Table
    >>> Table(["k", "square"], [(2, 4), (3, 9)]).column("square")
    [4, 9]
    """

    columns: tuple[Column, ...]
    rows: tuple[dict[str, Any], ...]
    name: str
    title: str
    parameters: dict[str, Any]
    notes: tuple[str, ...]
    latex_title: str = field(compare=False)
    layout: Callable[[Table], Iterable[Table]] | None = field(compare=False)
    text_layout: Callable[[Table], str] | None = field(compare=False)
    latex_layout: Callable[[Table], str] | None = field(compare=False)

    def __init__(
        self,
        columns: str | Iterable[str | Column],
        rows: Iterable[Sequence[Any] | Mapping[str, Any]],
        *,
        name: str = "",
        title: str = "",
        parameters: Mapping[str, Any] | None = None,
        notes: str | Iterable[str] = (),
        latex_title: str = "",
        layout: Callable[[Table], Iterable[Table]] | None = None,
        text_layout: Callable[[Table], str] | None = None,
        latex_layout: Callable[[Table], str] | None = None,
    ) -> None:
        given = columns.split() if isinstance(columns, str) else columns
        described = tuple(column if isinstance(column, Column) else Column(column) for column in given)
        names = [column.name for column in described]
        if not names or len(set(names)) < len(names):
            raise PoissonError(f"a table needs columns with distinct names, not {names}")
        notes = (notes,) if isinstance(notes, str) else tuple(notes)
        for text in (name, title, latex_title, *notes):
            if not isinstance(text, str):
                raise PoissonError(f"the name, title and notes of a table are text, not {text!r}")
        vars(self).update(
            columns=described,
            rows=tuple(_as_row(names, row, number) for number, row in enumerate(rows, 1)),
            name=name,
            title=title,
            parameters={key: as_cell(value) for key, value in (parameters or {}).items()},
            notes=notes,
            latex_title=latex_title,
            layout=layout,
            text_layout=text_layout,
            latex_layout=latex_layout,
        )

    def column(self, name: str) -> list[Any]:
        """The cells of one column."""
        names = [column.name for column in self.columns]
        if name not in names:
            raise PoissonError(f"there is no column {name!r}; the columns are {', '.join(names)}")
        return [row[name] for row in self.rows]

    def render(
        self,
        format: str = "text",
        *,
        layout: str | None = None,
        caption: str | None = None,
        label: str | None = None,
        width: float | None = None,
    ) -> str:
        r"""The table as "text", "csv", "json" or "latex". The other options are for LaTeX.

        layout: "longtable", which runs over pages, or "tabular", in a float that two columns allow.
        caption: text, with any mathematics between dollar signs. By default it is the title.
        label: a name for \ref.
        width: the length of a line, in ems. One column of a two-column journal has about 23.

        >>> from poisson import Table
        >>> Table(["k", "square"], [(2, 4), (3, 9)]).render("csv").splitlines()
        ['k,square', '2,4', '3,9']
        """
        from poisson.tabulation.formats import render

        return render(self, format, layout=layout, caption=caption, label=label, width=width)

    def write(
        self,
        path: FilePath,
        format: str | None = None,
        *,
        layout: str | None = None,
        caption: str | None = None,
        label: str | None = None,
        width: float | None = None,
    ) -> None:
        """Write the whole file or nothing, with the options of `render`.

        By default the file's suffix chooses the format. A ".pdf" file is typeset by pdflatex.

        >>> from poisson import Table
        >>> Table(["k", "square"], [(2, 4), (3, 9)]).write("squares.tex", caption="Values of $k^2$")
        """
        from poisson.tabulation.formats import format_for
        from poisson.tabulation.pdf import is_pdf, write_pdf

        is_typeset = format in (None, "latex") and is_pdf(path)
        chosen = "latex" if is_typeset else format or format_for(path)
        text = self.render(chosen, layout=layout, caption=caption, label=label, width=width)
        (write_pdf if is_typeset else write_atomically)(path, text)

    def to_pandas(self) -> pandas.DataFrame:
        """The rows as a DataFrame. Exact values stay `Fraction`s, and a formula becomes its text."""
        rows = [
            [str(cell) if isinstance(cell, Formula) else cell for cell in row.values()] for row in self.rows
        ]
        return optional_module("pandas", "pandas").DataFrame(
            rows, columns=[column.name for column in self.columns]
        )

    def _repr_html_(self) -> str:
        from poisson.tabulation.for_notebooks import as_html

        return as_html(self)

    def _repr_markdown_(self) -> str:
        from poisson.tabulation.for_notebooks import as_markdown

        return as_markdown(self)

    def _ipython_display_(self) -> None:
        from poisson.tabulation.for_notebooks import show

        show(self, repr(self))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        names = " ".join(column.name for column in self.columns)
        return f"<Table {self.name or 'without a name'}: {len(self)} rows of {names}>"


def plain_parts(table: Table) -> Iterator[Table]:
    """The tables that its layout shows, or else the table itself."""
    if table.layout is None:
        yield table
    else:
        for part in table.layout(table):
            yield from plain_parts(part)


def _as_row(names: list[str], row: Sequence[Any] | Mapping[str, Any], number: int) -> dict[str, Cell]:
    if isinstance(row, Mapping):
        if row.keys() != set(names):
            raise PoissonError(f"row {number} has the keys {list(row)}, but the columns are {names}")
        return {name: as_cell(row[name]) for name in names}
    if isinstance(row, str) or not hasattr(row, "__len__") or len(row) != len(names):
        raise PoissonError(f"row {number} must have one cell for each of the columns {names}")
    return dict(zip(names, map(as_cell, row), strict=True))
