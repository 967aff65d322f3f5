"""Numbers as spreadsheets write them: with either decimal mark, grouped, rounded, or turned into dates."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from poisson.errors import PoissonError
from poisson.files.csv_layout import LONGEST_NUMBER
from poisson.support.reading import quoted

MARKS = (".", ",")

_SPREADSHEET_DIGITS = 15
_PLAIN_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_BRACKETED = re.compile(r"\([0-9.,/ ]+\)")
_FRACTION = re.compile(r"([-+]?) ?(?:([0-9]+) +)?([0-9]+) ?/ ?([0-9]+)")
_DECIMALS = {
    mark: re.compile(
        rf"(?P<sign>[-+]?) ?(?=[{mark}]?[0-9])"
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)"
        rf"(?:[{mark}](?P<decimals>[0-9]*))?(?:[EeDd](?P<exponent>[-+]?[0-9]{{1,5}}))?"
    )
    for mark, group in (MARKS, MARKS[::-1])
}
_UNSIGNED = r"[0-9.,/]+(?:[Ee][-+]?[0-9]+)?"
_COMPLEX = re.compile(rf"(?:([-+]?{_UNSIGNED}) ?(?=[-+]))?([-+]?) ?(?:({_UNSIGNED})[ *]?)?[iIj]")
_DATE = re.compile(
    r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}(?:[ T].*)?"
    r"|[0-9]{1,2}[-/. ]+[^\W\d]{3,9}\.?(?:[-/. ]+[0-9]{2,4})?"
    r"|[^\W\d]{3,9}[-/. ]+[0-9]{1,4}"
)


class Number(NamedTuple):
    """A value, and the decimal that stood for it: None for a fraction, which no spreadsheet rounds."""

    value: Fraction
    shown: Decimal | None

    @property
    def may_be_rounded(self) -> bool:
        """Whether an exact value could have lost digits and come out like this. 0.375 hardly could."""
        if self.shown is None or not self.value:
            return False
        _, digits, exponent = self.shown.as_tuple()
        is_padded = len(digits) > _SPREADSHEET_DIGITS and not any(digits[_SPREADSHEET_DIGITS:])
        return int(exponent) > 0 or is_padded or self.value.denominator % 5 == 0

    def stands_for(self, exact: Fraction) -> bool:
        """Whether this is the exact value, or that value rounded to at least three digits."""
        if self.shown is None:
            return self.value == exact
        error = abs(self.value - exact)
        if error * 10 ** (_SPREADSHEET_DIGITS - 1) <= abs(exact):
            return True
        _, digits, exponent = self.shown.as_tuple()
        return len(digits) >= 3 and error <= Fraction(10) ** int(exponent) * Fraction(501, 1000)


def readings(cell: str) -> dict[str, Number]:
    """What the cell means under each decimal mark that makes sense of it."""
    text = _bare(cell)
    if len(text) > LONGEST_NUMBER:
        raise PoissonError(f"a number of {len(text)} characters is past the limit of {LONGEST_NUMBER}")
    if fraction := _FRACTION.fullmatch(text):
        whole, numerator, denominator = (int(Decimal(part or 0)) for part in fraction.groups()[1:])
        if not denominator:
            raise PoissonError(f"{quoted(cell)} divides by zero")
        value = whole + Fraction(numerator, denominator)
        return dict.fromkeys(MARKS, Number(-value if fraction[1] == "-" else value, None))
    found = {}
    for mark, form in _DECIMALS.items():
        if parts := form.fullmatch(text):
            if abs(int(parts["exponent"] or 0)) > LONGEST_NUMBER:
                raise PoissonError(f"the exponent of {quoted(cell)} is past the limit of {LONGEST_NUMBER}")
            whole_digits = "".join(filter(str.isdigit, parts["whole"]))
            shown = Decimal(
                f"{parts['sign']}{whole_digits}.{parts['decimals'] or ''}E{parts['exponent'] or 0}"
            )
            found[mark] = Number(Fraction(shown), shown)
    return found


def read_integer(cell: str, mark: str | None = None) -> int:
    if _PLAIN_INTEGER.fullmatch(cell):
        return int(cell)
    if not cell:
        raise PoissonError("the cell is empty; write 0 for none")
    found = readings(cell)
    number = choose(cell, found, mark)
    if number is None or number.value.denominator != 1:
        hint = "".join(
            f"; if its mark groups thousands, pass decimal={other!r}"
            for other, reading in found.items()
            if reading.value.denominator == 1
        )
        if number is not None and number.shown is None:
            hint = "; a fractional exponent needs a ring with roots="
        raise PoissonError(f"{quoted(cell)} is not an integer{hint}")
    if number.value.numerator.bit_length() > 63:
        raise PoissonError(f"{quoted(cell)} is too large")
    return number.value.numerator


def read_degree(cell: str, mark: str | None, root: int) -> int | Fraction:
    """An exponent or an order that is a multiple of 1/root."""
    if root == 1 or not cell or _PLAIN_INTEGER.fullmatch(cell):
        return read_integer(cell, mark)
    number = choose(cell, readings(cell), mark)
    if number is None or root % number.value.denominator:
        raise PoissonError(f"{quoted(cell)} is not a multiple of 1/{root}; write it in brackets: [1/{root}]")
    if number.value.numerator.bit_length() > 63:
        raise PoissonError(f"{quoted(cell)} is too large")
    return number.value


def complex_parts(cell: str) -> tuple[str, str] | None:
    """The two parts of 1+2i, as a spreadsheet writes it, or of (1+2j), as pandas does."""
    text = narrow(cell).removeprefix("'")
    text = text[1:-1] if text[:1] + text[-1:] in ("()", "[]") else text
    found = _COMPLEX.fullmatch(text) if text.endswith(("i", "I", "j")) else None
    return (found[1] or "0", found[2] + (found[3] or "1")) if found else None


def choose(cell: str, found: dict[str, Number], mark: str | None) -> Number | None:
    """The reading under the file's mark, or else the only one."""
    if mark in found:
        return found[mark]
    if len({number.value for number in found.values()}) > 1:
        raise PoissonError(
            f"{quoted(cell)} is {found['.'].shown} with a decimal point and {found[','].shown} with a "
            "decimal comma; pass decimal='.' or decimal=','"
        )
    return next(iter(found.values()), None)


def looks_like_a_date(cell: str) -> bool:
    return _DATE.fullmatch(cell) is not None


def narrow(cell: str) -> str:
    """Full-width letters and digits, as East Asian keyboards type them, in their ASCII forms."""
    return cell if cell.isascii() else cell.translate(_FULL_WIDTH)


def _bare(cell: str) -> str:
    """Without what keeps a cell as text: brackets, a leading apostrophe, or ="..."."""
    text = narrow(cell).removeprefix("'")
    if _BRACKETED.fullmatch(text):
        raise PoissonError(
            f"{quoted(cell)} is negative in accounting and positive in algebra; give it a sign"
        )
    for opening, closing in (("[", "]"), ('="', '"'), ("=", "")):
        if text.startswith(opening) and text.endswith(closing):
            return text.removeprefix(opening).removesuffix(closing).strip()
    return text
