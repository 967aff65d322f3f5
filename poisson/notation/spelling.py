"""Which known name a written one stands for: η for `eta`, e′ for `ep`, and J₂ or J_2 for `J2`."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Collection
from functools import cached_property

from poisson.errors import PoissonError
from poisson.notation import greek
from poisson.notation.symbols import conventional
from poisson.notation.tree import quote

_NAMES_LISTED = 20
_LONGEST_RESPELLED = 100
_PLAIN_PRIMES = str.maketrans({"′": "'", "″": "''", "‴": "'''"})
_LOWERED = re.compile("[₀-₉ₐ-ₜᵢ-ᵪⱼ]+")
_ACCENTS = {"\u0307": "_dot", "\u0308": "_ddot", "\u0304": "_bar", "\u0302": "_hat", "\u0303": "_tilde"}
# Two shapes of one letter. Not so pi and varpi, which are two symbols.
_SHAPE = re.compile(r"(?<=\\)var(?=epsilon|phi|theta|rho)|\\el(?=l\b)")


class Speller:
    def __init__(self, names: Collection[str], is_loose: bool) -> None:
        """A loose speller also finds a name by how it is typeset."""
        self.names = dict.fromkeys(names)
        self._is_loose = is_loose
        self._found: dict[str, str] = {}

    def spelling(self, name: str) -> str:
        """The known name that is meant, or else the written one in plain characters."""
        if name in self.names or len(name) > _LONGEST_RESPELLED:
            return name
        if name not in self._found:
            self._found[name] = self._search(name)
        return self._found[name]

    def _search(self, written: str) -> str:
        name = written.translate(_PLAIN_PRIMES)
        stem = name.rstrip("'")
        other = (greek.NAMES.get(stem) or greek.LETTERS.get(stem, stem)) + name[len(stem) :]
        for candidate in (name, other):
            if candidate in self._by_plain_primes:
                return candidate if candidate in self.names else self._by_plain_primes[candidate]
        if not self._is_loose:
            return name if stem.isidentifier() else _plain(name)
        plain = _plain(name)
        if plain in self.names:
            return plain
        # Plain letters are taken as they stand: rp need not be r′.
        if name.isascii() and name.isalnum() and name not in (*greek.LETTERS, "ell"):
            return name
        look = conventional(plain) or plain
        matches = [known for known, its in self._looks.items() if its == look]
        shape = _SHAPE.sub("", look)
        matches = matches or [known for known, its in self._looks.items() if _SHAPE.sub("", its) == shape]
        if len(matches) > 1:
            raise PoissonError(f"{quote(written)} can be read in two ways: {matches[0]!r} or {matches[1]!r}")
        return matches[0] if matches else name

    @cached_property
    def _by_plain_primes(self) -> dict[str, str]:
        return {name.translate(_PLAIN_PRIMES): name for name in self.names}

    @cached_property
    def _looks(self) -> dict[str, str]:
        return {name: conventional(_plain(name)) or name for name in self.names}


def _plain(name: str) -> str:
    """Without mathematical italics, lowered characters or accents, and with its primes last."""
    name = "".join(map(_upright, name.translate(_PLAIN_PRIMES)))
    name = _LOWERED.sub(lambda found: "_" + unicodedata.normalize("NFKC", found[0]), name)
    name = "".join(_ACCENTS.get(letter, letter) for letter in unicodedata.normalize("NFD", name))
    return unicodedata.normalize("NFC", name).replace("'", "") + "'" * name.count("'")


def _upright(letter: str) -> str:
    # One step only: a full normalisation would go on from ϖ to π.
    form, _, code = unicodedata.decomposition(letter).partition(" ")
    return "ell" if letter == "ℓ" else chr(int(code, 16)) if form == "<font>" else letter


def unknown(what: str, name: str, known: Collection[str], functions: Collection[str] = ()) -> PoissonError:
    known = [other for other in known if not other.startswith("%")]
    listed = ", ".join(known[:_NAMES_LISTED]) + (", ..." if len(known) > _NAMES_LISTED else "")
    hint = _hint(what, name[:_LONGEST_RESPELLED], known, functions)
    return PoissonError(f"unknown {what} {quote(name)}{hint}; the {what}s are: {listed or 'none'}")


def _hint(what: str, name: str, known: list[str], functions: Collection[str]) -> str:
    """Never a neighbour of a symbol: J3 is no slip for J2, nor Omega for omega, nor asin for sin."""
    if what == "function":
        close = [f for f in difflib.get_close_matches(name.lower(), known, n=1) if len(f) == len(name)]
    else:
        is_symbol = len(name) < 3 or not name.isalpha() or name in greek.LETTERS
        close = [other for other in known if other.lower() == name.lower() and not is_symbol]
    if close:
        return f" (did you mean {close[0]!r}?)"
    if any(function in name for function in functions):
        return " (put a function's argument in brackets, and a space before the function)"
    return ""
