"""The words of a formula, with typographic signs read as their plain forms."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from poisson.errors import PoissonError
from poisson.notation.tree import MOST_DIGITS, quote, too_many_digits

PLAIN = str.maketrans("−–‐‑×·⋅∙∗÷∕’\ufeff\u200b\u2061\u2062", "----*****//'    ")
PRIMES = "'′″‴"
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
VULGAR = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
_LOWERED = str.maketrans(RAISED + "⁄ᐟ", "0123456789-+//")
_WITHOUT_SUBSCRIPTS = str.maketrans(SUBSCRIPTS, "0123456789")
_LETTER = rf"[^\s\x00-\x2f:-@\[-^`{{-\x7f√⁄{RAISED}{VULGAR}{PRIMES}]"
_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<name>%(?:pi|e|i)\b|{_LETTER}+(?:[{PRIMES}]+(?:[{SUBSCRIPTS}]+|_[0-9]+)?)?|√)
      | (?P<vulgar>[{VULGAR}]|[{RAISED[:10]}]{{1,99}}[⁄/][{SUBSCRIPTS}]{{1,99}})
      | (?P<raised>[{RAISED}]+(?:[⁄/ᐟ][{RAISED[:10]}]+)?)
      | (?P<sign>\*\*|[-+*/⁄^,()\[\]{{}}])
      | (?P<other>\S)
    )""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """`kind` is "number", "fraction", "name", "end", or the sign itself.

    "<" and ">" bracket what is set as one piece, with no brackets to be seen: a fraction in LaTeX.
    """

    kind: str
    text: str
    start: int
    touches_previous: bool


def tokenize(text: str) -> list[Token]:
    text = text.translate(PLAIN).rstrip()
    tokens: list[Token] = []
    for found in _TOKEN.finditer(text):
        kind = str(found.lastgroup)
        word, start = found[kind], found.start(kind)
        touches = start == found.start()
        if kind == "raised":
            tokens.append(Token("^", word, start, touches))
            exponent = word.translate(_LOWERED)
            parts = tokenize(f"({exponent})" if "/" in exponent else exponent)
            tokens += [part._replace(start=start) for part in parts[:-1]]
        elif kind == "vulgar":
            add_vulgar_fraction(tokens, Token("fraction", word, start, touches))
        elif kind == "sign":
            tokens.append(Token({"**": "^", "⁄": "/"}.get(word, word), word, start, touches))
        elif word == "√":
            tokens.append(Token("name", "sqrt", start, touches))
        elif kind == "number" or (kind == "name" and _is_name(word)):
            tokens.append(Token(kind, word, start, touches))
        else:
            raise unreadable(word, start)
    return [*tokens, Token("end", "", len(text), False)]


def unreadable(word: str, start: int) -> PoissonError:
    return PoissonError(f"cannot read {quote(word)} at character {start + 1} of the formula")


def _is_name(word: str) -> bool:
    if word.isidentifier():
        return True
    return re.sub(f"[%{PRIMES}]", "", word).translate(_WITHOUT_SUBSCRIPTS).isidentifier()


def add_vulgar_fraction(tokens: list[Token], token: Token) -> None:
    """½ is one number, and so is 1½. Right after anything else, it may once have been an exponent."""
    above, below = map(int, re.split("[⁄/]", unicodedata.normalize("NFKC", token.text)))
    before = tokens[-1] if tokens and token.touches_previous else None
    if before and before.kind == "number" and before.text.isdigit() and token.text in VULGAR:
        above += below * number_value(before.text).numerator
        token = tokens.pop()
    elif before and before.kind in ("name", "number", "fraction", ")", "]", "}") and before.text != "sqrt":
        raise PoissonError(
            f"{quote(before.text + token.text)} can be read in two ways: "
            f"write ^({above}/{below}) for a power, or *{above}/{below} for a factor"
        )
    tokens.append(token._replace(kind="fraction", text=f"{Decimal(above):f}/{below}"))


def number_value(text: str) -> Fraction:
    """The exact value of a decimal literal, or of a fraction of two: 0.1 is one tenth."""
    if "/" in text:
        above, below = map(number_value, text.split("/"))
        if not below:
            raise PoissonError(f"division by zero: the formula has {quote(text)}")
        return above / below
    mantissa, _, exponent = text.lower().partition("e")
    exponent = exponent.lstrip("+-0")
    if len(exponent) > 6 or len(mantissa) + int(exponent or 0) > MOST_DIGITS:
        raise too_many_digits(quote(text))
    return Fraction(Decimal(text))
