"""The width that a formula will have in Computer Modern, from its LaTeX source."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

# In ems, rounded up. An operator's width includes the space around it.
_WIDTHS = {"a": 0.53, "b": 0.43, "c": 0.44, "d": 0.53, "e": 0.47, "f": 0.60, "g": 0.52, "h": 0.58, "i": 0.35}
_WIDTHS |= {"j": 0.47, "k": 0.56, "l": 0.32, "m": 0.88, "n": 0.61, "o": 0.49, "p": 0.51, "q": 0.49, "r": 0.48}
_WIDTHS |= {"s": 0.47, "t": 0.37, "u": 0.58, "v": 0.53, "w": 0.75, "x": 0.58, "y": 0.53, "z": 0.51}
_WIDTHS |= dict.fromkeys("0123456789/", 0.5) | dict.fromkeys("ABCDEFGIJLOPQRSTUVYZ", 0.86)
_WIDTHS |= {"+": 1.23, "-": 1.23, "=": 1.34, "(": 0.39, ")": 0.39, ".": 0.28, ",": 0.45, "'": 0.29}
_WIDTHS |= {r"\times": 1.23, r"\cos": 1.68, r"\sin": 1.57, r"\,": 0.17, r"\Bigl": 0.21, r"\Bigr": 0.21}
_WIDTHS |= dict.fromkeys((r"\mathit", r"\mathrm", r"\textit", r"\mathcal", r"\text", r"\allowbreak"), 0.0)
_WIDTHS |= dict.fromkeys((r"\dot", r"\ddot", r"\bar", r"\hat", r"\tilde"), 0.1)
_WIDTHS |= dict.fromkeys((r"\left", r"\right", r"\bigl", r"\bigr"), 0.1)
_WIDTHS |= dict.fromkeys((r"\log", r"\tan", r"\exp", r"\cdots", r"\sum", r"\qquad"), 2.0)
_WIDEST_LETTER = 1.09
_GREEK_LETTER = 0.86
_SCRIPT_SCALE = 0.83
_FRACTION_PADDING = 0.24
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")


@lru_cache(maxsize=4096)
def width(latex: str) -> float:
    return _group_width(iter(_TOKEN.findall(latex)))


def _group_width(tokens: Iterator[str]) -> float:
    total = 0.0
    for token in tokens:
        if token == "}":
            break
        total += _token_width(token, tokens)
    return total


def _token_width(token: str, following: Iterator[str]) -> float:
    def argument() -> float:
        return _token_width(next(following, "{"), following)

    if token == "{":
        return _group_width(following)
    if token in ("^", "_"):
        return 0.05 + _SCRIPT_SCALE * argument()
    if token in (r"\frac", r"\dfrac", r"\tfrac"):
        return _FRACTION_PADDING + max(argument(), argument())
    return _WIDTHS.get(token, _GREEK_LETTER if token.startswith("\\") else _WIDEST_LETTER)
