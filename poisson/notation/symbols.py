"""How a symbol's name is typeset: `gamma`, `ep`, `k2` and `omega_dot` become γ, e′, k₂ and a dotted ω."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from poisson.errors import PoissonError
from poisson.notation import greek
from poisson.notation.escaping import escape

_SHORT_NAMES = {"eps": "varepsilon"}
_LETTER = "|".join([*greek.LETTERS, *_SHORT_NAMES, "ell", f"[A-Za-z{''.join(greek.NAMES)}]"])
_NAME = re.compile(
    rf"""(?P<stem>{_LETTER}|[A-Za-z]+?)
         (?P<p>p{{0,2}})
         (?:(?P<index>[0-9]+)(?P<late_p>p{{0,2}}))?
         (?P<parts>(?:_[A-Za-z0-9{"".join(greek.NAMES)}]+)*)
         (?P<primes>'*)""",
    re.VERBOSE,
)
_ACCENTS = ("dot", "ddot", "bar", "hat", "tilde")


def symbol_table(
    names: Sequence[str], chosen: Mapping[str, str], as_text: Callable[[str], str] = escape
) -> dict[str, str]:
    """The LaTeX of each name. Names that would look alike, such as k2 and k_2, are spelled out."""
    for name, symbol in chosen.items():
        if name not in names:
            raise PoissonError(f"symbols: {name!r} is not in the ring, which has: {', '.join(names)}")
        if not isinstance(symbol, str) or not symbol.strip():
            raise PoissonError(f"symbols: the symbol of {name} must be LaTeX text, not {symbol!r}")
    guessed = {name: conventional(name) for name in names if name not in chosen}
    uses = Counter(guessed.values())
    table = {
        name: symbol if symbol and (uses[symbol] == 1 or symbol == name) else rf"\textit{{{as_text(name)}}}"
        for name, symbol in guessed.items()
    }
    return table | dict(chosen)


def raised(symbol: str, power: int | Fraction) -> str:
    if power == 1:
        return symbol
    # A prime merges with a power that follows it directly; any other superscript needs a group.
    is_taken = "^" in symbol or "'" in symbol.rstrip("'")
    return f"{{{symbol}}}^{{{power}}}" if is_taken else f"{symbol}^{{{power}}}"


def conventional(name: str) -> str | None:
    found = _NAME.fullmatch(name.replace("′", "'"))
    if not found:
        return None
    stem, primes = found["stem"], found["primes"] + "'" * len(found["late_p"] or "")
    if re.fullmatch(_LETTER, stem):
        symbol, primes = _word(stem, "mathit"), primes + "'" * len(found["p"])
    else:
        symbol = _word(stem + found["p"], "mathit")
    indices = [found["index"]] if found["index"] else []
    for part in found["parts"].split("_")[1:]:
        if part == "prime":
            primes += "'"
        elif part in _ACCENTS:
            symbol = rf"\{part}{{{symbol}}}"
        else:
            indices.append(_word(part, "mathrm"))
    return symbol + (f"_{{{','.join(indices)}}}" if indices else "") + primes


def _word(word: str, font: str) -> str:
    word = _SHORT_NAMES.get(word) or greek.NAMES.get(word, word)
    if word in greek.LETTERS or word == "ell":
        return "\\" + word
    if len(word) == 1 or word.isdigit():
        return word
    letters = "".join(rf"\{greek.NAMES[letter]} " if letter in greek.NAMES else letter for letter in word)
    return rf"\{font}{{{letters}}}"
