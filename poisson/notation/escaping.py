"""Any text as LaTeX that prints it, with nothing but pdflatex's own fonts."""

from __future__ import annotations

import re
import unicodedata
from itertools import accumulate

from poisson.notation import greek

_TEXT = {sign: "\\" + sign for sign in "{}$&#%_"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": "{`}",
    "–": "{--}",
    "—": "{---}",
    "‘": "{`}",
    "’": "'",
    "“": "{``}",
    "”": "{''}",
    "…": r"\ldots{}",
    "§": r"\S{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "æ": r"\ae{}",
    "œ": r"\oe{}",
}
_MATH = {letter: "\\" + name for letter, name in greek.NAMES.items()} | {
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "→": r"\to",
    "∞": r"\infty",
    "∂": r"\partial",
    "√": r"\surd",
    "ℓ": r"\ell",
    "°": r"{}^\circ",
    "′": "{}'",
    "″": "{}''",
}
_MATH |= {raised: f"{{}}^{{{plain}}}" for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+", strict=True)}
_MATH |= {lowered: f"{{}}_{{{plain}}}" for plain, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_AS_MATH = str.maketrans({sign: f"{{{latex}}}" for sign, latex in _MATH.items()})
_FORMULA = re.compile(rf"\$(?! )((?:(?![$%#&]|\^\^)[ -~{''.join(_MATH)}])+)(?<![ ^_])\$(?![0-9])")
_COMMANDS = {
    *greek.LETTERS,
    *"{}|,;:! ",
    *("frac", "tfrac", "sqrt", "sum", "prod", "int", "partial", "nabla", "infty", "ell", "prime", "circ"),
    *("sin", "cos", "tan", "cot", "log", "ln", "exp", "min", "max", "odot", "oplus", "star", "ast"),
    *("dot", "ddot", "bar", "hat", "tilde", "vec", "overline", "langle", "rangle", "left", "right"),
    *("mathrm", "mathit", "mathbf", "mathcal", "boldsymbol", "text", "rm", "quad", "ldots", "cdots", "dots"),
    *(
        "pm",
        "mp",
        "times",
        "cdot",
        "le",
        "leq",
        "ge",
        "geq",
        "ll",
        "gg",
        "ne",
        "approx",
        "sim",
        "equiv",
        "to",
    ),
}


def escape(text: str) -> str:
    """Text-mode LaTeX that prints the text. A letter that the fonts lack shows as its code point."""
    escaped = "".join(map(_character, unicodedata.normalize("NFC", text)))
    # Two hyphens would print as a dash.
    return re.sub("-(?=-)", "-{}", escaped) if "--" in text else escaped


def _character(character: str) -> str:
    if character in _TEXT:
        return _TEXT[character]
    if character in _MATH:
        return rf"\ensuremath{{{_MATH[character]}}}"
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def with_mathematics(text: str) -> list[tuple[str, bool]]:
    """The parts of a title, and whether each is a formula that stood between dollar signs.

    Prices stay text, and so does anything but balanced mathematics in the common commands.
    """
    parts, start = [], 0
    for found in _FORMULA.finditer(text):
        depths = list(accumulate({"{": 1, "}": -1}.get(sign, 0) for sign in re.findall(r"\\.|.", found[1])))
        if min(depths) >= 0 == depths[-1] and set(re.findall(r"\\([A-Za-z]+|.?)", found[1])) <= _COMMANDS:
            parts += [(text[start : found.start()], False), (found[1].translate(_AS_MATH), True)]
            start = found.end()
    return [*parts, (text[start:], False)]


def escape_title(text: str) -> str:
    """As `escape`, but mathematics between dollar signs is typeset."""
    return "".join(f"${part}$" if is_math else escape(part) for part, is_math in with_mathematics(text))
