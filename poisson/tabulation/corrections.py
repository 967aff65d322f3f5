"""The wording of an erratum, "for X read Y", with what changes marked."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from difflib import SequenceMatcher
from itertools import groupby

from poisson.notation.latex import escape
from poisson.tabulation.comparison import Erratum

_RAISED = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+", strict=True))
_LOWERED = dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
_PRIMES = {"′": "'", "″": "''"}
_BAR = "\u0304"
_SCRIPTS = "".join([*_RAISED, *_LOWERED, *_PRIMES, _BAR])
# A symbol is a number, a word or one sign, with its bar, indices, primes and power.
_SYMBOL = re.compile(rf"( *)(\d+(?:\.\d+)?|[A-Za-z]{{3,}}|[^ ])([{_SCRIPTS}]*)")
_SIGNS = {"∫": r"\int ", "∓": r"\mp ", "{": r"\{", "}": r"\}", "…": r"\ldots "}
_OPERATORS = "+−=≠×±∓"

Symbol = tuple[str, str, str]


def in_words(erratum: Erratum) -> str:
    """The correction as plain text.

    >>> in_words(Erratum("Eq. 21", "βy³c₃", "βy²c₃"))
    'for β⟦y³⟧c₃ read β⟦y²⟧c₃'
    """
    return "for {} read {}".format(*_marked(erratum, _text))


def in_latex(erratum: Erratum) -> str:
    """The correction as text-mode LaTeX, with a box round what changes."""
    return r"for ${}$ \newline read ${}$".format(*_marked(erratum, _math))


def _marked(erratum: Erratum, write: Callable[[list[Symbol], bool], str]) -> list[str]:
    if "⟦" in erratum.wrong + erratum.right:
        return [_marked_by_hand(text, write) for text in (erratum.wrong, erratum.right)]
    sides = [_SYMBOL.findall(" ".join(text.split())) for text in (erratum.wrong, erratum.right)]
    changes = _changes(*([symbol[1:] for symbol in side] for side in sides))
    return [
        "".join(
            write([symbol for symbol, _ in run], is_changed)
            for is_changed, run in groupby(zip(side, changed, strict=True), lambda pair: pair[1])
        )
        for side, changed in zip(sides, changes, strict=True)
    ]


def _marked_by_hand(text: str, write: Callable[[list[Symbol], bool], str]) -> str:
    pieces = re.split("[⟦⟧]", re.sub(r"\s+", " ", text).replace(" ⟦", "⟦ "))
    runs = map(_SYMBOL.findall, pieces)
    return "".join(write(run, number % 2 == 1) for number, run in enumerate(runs) if run)


def _changes(wrong: list[tuple[str, ...]], right: list[tuple[str, ...]]) -> list[list[bool]]:
    """For each side, which of its symbols the other lacks."""
    if len(wrong) == len(right):
        differs = [first != second for first, second in zip(wrong, right, strict=True)]
        if 2 * sum(differs) <= len(differs):
            return [differs, differs]
    changes = [[True] * len(wrong), [True] * len(right)]
    for *starts, size in SequenceMatcher(None, wrong, right, autojunk=False).get_matching_blocks():
        for changed, start in zip(changes, starts, strict=True):
            changed[start : start + size] = [False] * size
    return changes


def _text(symbols: list[Symbol], is_changed: bool) -> str:
    text = "".join(map("".join, symbols))
    return f"{symbols[0][0]}⟦{text.lstrip()}⟧" if is_changed else text


def _math(symbols: list[Symbol], is_changed: bool) -> str:
    latex = "".join(_symbol_latex(base, scripts) for _, base, scripts in symbols)
    return rf"\,\allowbreak\boxed{{{latex}}}\,\allowbreak " if is_changed else latex


def _symbol_latex(base: str, scripts: str) -> str:
    if base in _SIGNS:
        latex = _SIGNS[base]
    elif base in ("sin", "cos", "tan", "cot"):
        latex = f"\\{base} "
    elif len(base) > 2 and base.isalpha():
        latex = rf"\operatorname{{{base}}}"
    elif re.fullmatch(r"[A-Za-z0-9.()\[\]+=/-]+", base):
        latex = base
    elif base in _OPERATORS or unicodedata.name(base[0], "").startswith("GREEK"):
        latex = escape(base)
    else:
        latex = rf"\text{{{escape(base)}}}"
    if _BAR in scripts:
        latex = rf"\bar{{{latex}}}"
    primes, raised, lowered = (
        "".join(signs.get(sign, "") for sign in scripts) for signs in (_PRIMES, _RAISED, _LOWERED)
    )
    return latex + (f"_{{{lowered}}}" if lowered else "") + primes + (f"^{{{raised}}}" if raised else "")
