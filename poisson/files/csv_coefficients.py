"""Deciding what each coefficient of a term table is, or saying why that cannot be known."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from poisson.errors import PoissonError
from poisson.fields.field import Field
from poisson.fields.scalars import Scalar
from poisson.files.csv_layout import COEFFICIENT, EXACT, EXACT_IMAGINARY, IMAGINARY
from poisson.files.csv_numbers import MARKS, Number, choose, complex_parts, looks_like_a_date, readings
from poisson.storage.gaussian import Gaussian
from poisson.support.reading import quoted

Cells = tuple[str, str]  # a decimal, and the exact value beside it


def decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """The mark that a column uses, as shown by the cells that only one mark makes sense of."""
    marks: set[str] = set()
    has_comma = False
    for cell in cells:
        has_comma |= "," in cell
        if any(mark in cell and mark not in marks for mark in MARKS):
            with suppress(PoissonError):  # reported with its line when the row is read
                found = readings(cell)
                marks.update(found if len(found) == 1 else ())
    if marks:
        return marks.pop() if len(marks) == 1 else None
    return None if has_comma or separator == ";" else "."


@dataclass(frozen=True)
class CoefficientReader:
    field: Field
    mark: str | None
    is_mark_given: bool

    def read(self, real: Cells, imaginary: Cells | None) -> Scalar:
        """`imaginary` is None if the table has no such column; then one cell may hold both parts."""
        if imaginary is None and not real[1] and (parts := complex_parts(real[0])):
            real, imaginary = (parts[0], ""), (parts[1], "")
        x = self._part(*real, COEFFICIENT, EXACT)
        y = 0 if imaginary is None else self._part(*imaginary, IMAGINARY, EXACT_IMAGINARY)
        if not y:
            return x
        if not self.field.is_complex:
            raise PoissonError(
                "the coefficient has an imaginary part; it needs a ring with field='complex' or 'gaussian'"
            )
        return Gaussian(Fraction(x), Fraction(y))

    def _part(self, cell: str, exact_cell: str, heading: str, exact_heading: str) -> Scalar:
        if not (cell or exact_cell) and heading == IMAGINARY:
            raise PoissonError("the imaginary part is missing; write 0 for none")
        value = self._confirmed(cell, exact_cell, heading, exact_heading) if exact_cell else self._alone(cell)
        try:
            rounded = self.field.real.scalar(value)
        except PoissonError:
            rounded = 0.0
        if value and not rounded:
            raise PoissonError(f"{quoted(exact_cell or cell)} is outside the range of floats")
        return rounded

    def _confirmed(self, cell: str, exact_cell: str, heading: str, exact_heading: str) -> Fraction:
        """The exact value, provided that nobody has since changed the coefficient beside it."""
        found = readings(exact_cell)
        exact = found.get(".") or found.get(",")
        if exact is None or ("," in exact_cell and "." in found):
            raise PoissonError(f"{quoted(exact_cell)} under '{exact_heading}' is not a plain number")
        if self.field.is_exact and any(sign in exact_cell for sign in ".,eE"):  # it came from a float series
            self._require_unrounded(exact_cell, exact)
        if cell and not any(number.stands_for(exact.value) for number in readings(cell).values()):
            raise PoissonError(
                f"the coefficient {quoted(cell)} is not its exact value {quoted(exact_cell)}. If you changed "
                f"it, clear the cell under '{exact_heading}'; if a spreadsheet did, "
                f"delete the column '{heading}'"
            )
        return exact.value

    def _alone(self, cell: str) -> Fraction:
        found = readings(cell)
        if not found and looks_like_a_date(cell):
            raise PoissonError(
                f"the coefficient {quoted(cell)} looks like a number that a spreadsheet turned into a date, "
                "which hides whether it was 1/2 or 2/1; type it again in brackets, like [1/2]"
            )
        number = choose(cell, found, self.mark)
        if number is None:
            raise PoissonError(
                f"the coefficient {quoted(cell)} is not a number" if cell else "the coefficient is missing"
            )
        if self.is_mark_given and self.mark not in found:
            raise PoissonError(f"the coefficient {quoted(cell)} is not a number with decimal={self.mark!r}")
        if self.field.is_exact:
            self._require_unrounded(cell, number)
        return number.value

    @staticmethod
    def _require_unrounded(cell: str, number: Number) -> None:
        if number.may_be_rounded:
            raise PoissonError(
                f"{quoted(cell)} may have lost digits, and the ring is exact; write it as a fraction, "
                "like [1/10] or [1000/1], or read the file into a ring with field='float'"
            )
