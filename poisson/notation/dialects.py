"""The step in front of the grammar: from the text of Mathematica, Maxima or LaTeX to the same tokens."""

from __future__ import annotations

import re
from collections.abc import Collection

from poisson.notation import greek
from poisson.notation.latex_source import latex_tokens
from poisson.notation.tokens import Token, tokenize, unreadable
from poisson.notation.tree import EULER, PI

_LATEX = re.compile(r"\\|_\{|^\s*\$")
_MATHEMATICA = re.compile(
    r"\b(?:Cos|Sin|Tan|Exp|Log|Sqrt|Arc[A-Z][a-z]+|Subscript)\[|\\\[[A-Za-z]+\]|\*\^|[0-9.]`"
)
_LABEL = re.compile(r"\A\s*(?:\(%[io][0-9]+\)(?:/[RT]/)?|(?:In|Out)\[[0-9]+\](?://[A-Za-z]+)?:?=)")
_BROKEN_LINE = re.compile(r"(?<!\\)\\\r?\n")
_NAMED_LETTER = re.compile(r"\\\[(Capital|Curly)?([A-Z][a-z]+[A-Z]?)\]")
_NAMED_SIGNS = {"Prime": "'", "ImaginaryI": "%i", "ExponentialE": EULER, "ScriptL": "ℓ"}
_PRECISION_MARK = re.compile(r"(?<=[0-9.])``?[0-9.]*")
_POWER_OF_TEN = re.compile(r"(?<![\w.])([0-9]+(?:\.[0-9]*)?)\*\^([-+]?[0-9]+)")
_SUBSCRIPT = re.compile(r"\bSubscript\[(\w+)((?:, *\w+)+)\]")
_DERIVATIVE = re.compile(r"\bDerivative\[([12])\]\[(\w+)\]")


def tokens_of(
    text: str, names: Collection[str], functions: Collection[str], any_name: bool
) -> tuple[str, list[Token]]:
    """The tokens, and the text that their positions count in."""
    text = _LABEL.sub("", text)
    is_mathematica = _MATHEMATICA.search(text) is not None
    if is_mathematica:
        text = _from_mathematica(text)
    if _LATEX.search(_BROKEN_LINE.sub("", text)):
        tokens = latex_tokens(text, names, functions)
    else:
        # Maxima ends a statement with either sign.
        text = _BROKEN_LINE.sub("", text).rstrip().removesuffix(";").removesuffix("$")
        tokens = tokenize(text)
    if any_name and not is_mathematica and not _LATEX.search(text):
        return text, tokens
    aliases = _aliases(functions) | {"Pi": PI}
    for index, token in enumerate(tokens):
        if token.kind != "name" or token.text in names:
            continue
        if token.text in aliases and (token.text != "Pi" or text[token.start] != "\\"):
            tokens[index] = token._replace(text=aliases[token.text])
        elif token.text == "E" and tokens[index + 1].kind == "^":
            # E^2 alone is more likely a slip for e^2 than Euler's number.
            is_euler = is_mathematica or (not any_name and tokens[index + 2].kind != "number")
            tokens[index] = token._replace(text=EULER) if is_euler else token
    return text, tokens


def _aliases(functions: Collection[str]) -> dict[str, str]:
    aliases = {function.capitalize(): function for function in functions}
    for direct in ("sin", "cos", "tan"):
        if "a" + direct in functions:
            aliases |= dict.fromkeys(("Arc" + direct.capitalize(), "arc" + direct), "a" + direct)
    return {alias: function for alias, function in aliases.items() if alias not in functions}


def _from_mathematica(text: str) -> str:
    text = _NAMED_LETTER.sub(_letter, _BROKEN_LINE.sub("", text))
    text = _POWER_OF_TEN.sub(r"(\1*10^\2)", _PRECISION_MARK.sub("", text))
    text = _SUBSCRIPT.sub(lambda found: found[1] + re.sub(", *", "_", found[2]), text)
    return _DERIVATIVE.sub(lambda found: found[2] + "'" * int(found[1]), text)


def _letter(found: re.Match[str]) -> str:
    style, name = found.groups()
    if not style and name in _NAMED_SIGNS:
        return _NAMED_SIGNS[name]
    spelled = name if style == "Capital" else ("var" if style else "") + name.lower()
    if spelled not in greek.LETTERS:
        raise unreadable(found[0], found.start())
    return greek.LETTERS[spelled]
