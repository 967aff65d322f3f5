"""Typed settings, read alike from `--set KEY=VALUE` and from Python arguments."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from typing import Any

from poisson.errors import LimitError, PoissonError

_KIND_NAMES = {
    int: "a whole number",
    float: "a finite number",
    Fraction: "an exact number, such as 3/2 or '0.25' in quotes",
    str: "text",
}
# Fraction("1e999999999") would compute the power.
_HUGE_EXPONENT = re.compile(r"[eE][+-]?[0-9_]{5}")


@dataclass(frozen=True)
class Setting:
    """A value that the user may choose. The setting named "order" is the one that `--order` sets.

    `kind` is int, float, Fraction or str; by default it is the type of `default`. A default of None
    means "not given". `minimum` and `maximum` are inclusive.

    >>> from poisson.tabulation import Setting
    >>> Setting("order", 4, minimum=1).read("7")
    7
    """

    name: str
    default: Any
    help: str = ""
    _: KW_ONLY
    kind: type | None = None
    choices: Sequence[Any] = ()
    minimum: float | None = None
    maximum: float | None = None

    def __post_init__(self) -> None:
        if self._kind not in _KIND_NAMES:
            raise PoissonError(f"the setting {self.name} needs kind=int, float, Fraction or str")

    @property
    def _kind(self) -> type:
        return self.kind or type(self.default)

    def read(self, given: Any) -> Any:
        """The value that some text or a Python object stands for."""
        if given is None:
            return self.default
        try:
            value = _convert(given, self._kind)
        except (ValueError, ArithmeticError):
            raise PoissonError(f"{self.name} must be {_KIND_NAMES[self._kind]}, not {given!r}") from None
        if self.choices and value not in self.choices:
            choices = ", ".join(map(str, self.choices))
            raise PoissonError(f"{self.name} must be one of {choices}, not {given!r}")
        if self.minimum is not None and value < self.minimum:
            raise PoissonError(f"{self.name} must be at least {self.minimum}, not {value}")
        if self.maximum is not None and value > self.maximum:
            raise LimitError(f"{self.name} must be at most {self.maximum}, not {value}")
        return value


def read_settings(owner: str, settings: Sequence[Setting], given: Mapping[str, Any]) -> dict[str, Any]:
    """A value for every setting: the one given, checked and converted, or else its default.

    `owner` names the table or theory in an error.
    """
    names = [setting.name for setting in settings]
    for name in given:
        if name not in names:
            offered = f"its settings are {', '.join(names)}" if names else "it has none"
            raise PoissonError(f"{owner} has no setting {name!r}; {offered}")
    return {setting.name: setting.read(given.get(setting.name)) for setting in settings}


def _convert(given: Any, kind: type) -> Any:
    if isinstance(given, str):
        if kind is str:
            return given.strip()
        text = given.replace("\N{MINUS SIGN}", "-")
        if kind is Fraction and _HUGE_EXPONENT.search(text):
            raise ValueError(given)
        if kind is not float:
            return kind(text)
        top, slash, bottom = text.partition("/")
        given = float(top) / float(bottom) if slash else float(top)
    if not isinstance(given, bool):
        if kind is int and isinstance(given, numbers.Integral):
            return int(given)
        if kind is Fraction and isinstance(given, numbers.Rational):
            return Fraction(int(given.numerator), int(given.denominator))
        if kind is float and isinstance(given, numbers.Real) and math.isfinite(given):
            return float(given)
    raise ValueError(given)
