"""Knowing a published file by its content."""

from __future__ import annotations

from poisson.published import elp, iers, vsop87
from poisson.published.lines import lines_of
from poisson.published.model import PublishedSeries
from poisson.support.reading import error_at, read_text
from poisson.support.writing import FilePath, as_path

_FORMATS = (vsop87, elp, iers)
_LONGEST_PREAMBLE = 200  # lines


def read(path: FilePath) -> PublishedSeries:
    """Read a VSOP87 file, an ELP 2000-82 main-problem file, or an IERS table 5.2 or 5.3.

    The file's name does not matter. A damaged file is refused, and the error gives its line.

    >>> from poisson.published import read
    >>> from pathlib import Path
    >>> lines = [
    ...     "Table 5.3a: an invented nutation in longitude",
    ...     "j = 0  Number of terms = 1",
    ...     "1  -17000000.00  0.00  0 0 0 0 1  0 0 0 0 0 0 0 0 0",
    ...     "",
    ... ]
    >>> _ = Path("nutation.txt").write_text("\\n".join(lines))
    >>> read("nutation.txt")["dpsi"]
    -17000000.0*sin(Om)
    """
    file = as_path(path)
    lines = lines_of(file, read_text(file))
    for index, line in enumerate(lines[:_LONGEST_PREAMBLE]):
        for format in _FORMATS:
            if format.TITLE.match(line.text):
                return format.read(lines[index:])
        if line.is_row:
            raise line.error(
                "a row of numbers, but no title of a VSOP87 file, an ELP 2000-82 main-problem file "
                "or an IERS table 5.2 or 5.3 comes before it"
            )
    raise error_at(
        file,
        lines[0].number if lines else 1,
        "this is not a VSOP87 file, an ELP 2000-82 main-problem file (ELP1 to ELP3) "
        "or an IERS table 5.2 or 5.3",
    )
