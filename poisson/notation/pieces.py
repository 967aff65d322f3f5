"""Cutting a LaTeX formula at every place where a line could break.

A formula may come from a series, from SymPy or from a user, so this works on its source.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from poisson.notation import greek
from poisson.notation.widths import width

BREAK = r"\allowbreak"
LONGEST_NUMBER = 24
# In ems. A bracket up to this width, such as (2g + 3f), reads badly if broken.
SHORT_BRACKET = 6.5
# A number of more digits may be parted from its factors.
_SHORT_NUMBER = 12

_TOKEN = re.compile(r"(\\[A-Za-z]+|\\.|\d+(?:\.\d+)?|\S)(\s*)", re.DOTALL)
_FRACTIONS = (r"\frac", r"\tfrac", r"\dfrac")
_FUNCTIONS = (r"\cos", r"\sin", r"\tan", r"\cot", r"\log", r"\exp")
_TAKE_ARGUMENTS = frozenset((*_FUNCTIONS, r"\mathcal"))
_ACCENTS = (r"\dot", r"\ddot", r"\bar", r"\hat", r"\tilde")
_FONTS = (r"\mathit", r"\mathrm", r"\textit")
_OPENERS = ("(", "[", r"\{")
_CLOSERS = (")", "]", r"\}")
_NESTING = {"{": 1, r"\begin": 1, "}": -1, r"\end": -1}
_STARTS = frozenset((r"\bigl", r"\Bigl", "(", r"\sqrt", *_FONTS, *_ACCENTS, *_FRACTIONS, *_FUNCTIONS))


class Joint(IntEnum):
    """What lies between a piece and the one before it, the best place for a break first."""

    TERM = 0
    FACTOR = 1
    MARK = 2


class Piece(NamedTuple):
    """`depth` counts the brackets around the joint. `is_tight` marks one inside a function's argument."""

    latex: str
    joint: Joint
    depth: int
    is_tight: bool


class _Atom(NamedTuple):
    """A token, or a whole group or environment, and the space after it."""

    text: str
    space: str = ""


# A long formula repeats a few atoms, which are found faster than made.
_atom = lru_cache(maxsize=4096)(_Atom)


def pieces(latex: str, widest: float, is_display: bool) -> list[Piece]:
    """A fraction, root or group wider than `widest` ems is first rewritten in a form that can break."""
    atoms = _with_fixed_brackets(list(_breakable(_atoms(latex), widest)), is_display)
    unbroken = _inside_short_brackets(atoms)
    starts: list[tuple[int, Joint, int, bool]] = []
    arguments: list[bool] = []
    before, awaits_argument = "", False
    for index, (atom, _) in enumerate(atoms):
        is_script = before in ("^", "_")
        joint = None
        if not index or (atom in ("+", "-", "=") and not is_script and before not in _OPENERS):
            joint = Joint.TERM
        elif atom == BREAK or (atom == "/" and before.isdigit() and atoms[index - 1].space):
            joint = Joint.MARK
        elif not awaits_argument and _starts_factor(before, atom):
            joint = Joint.FACTOR
        if joint is not None and (index not in unbroken or atom == BREAK):
            starts.append((index, joint, len(arguments), any(arguments)))
        if atom in _OPENERS:
            arguments.append(awaits_argument)
        elif atom in _CLOSERS and arguments:
            arguments.pop()
        if atom in _TAKE_ARGUMENTS:
            awaits_argument = True
        elif not (is_script or atom in ("^", "_", r"\bigl", r"\Bigl") or before == r"\mathcal"):
            awaits_argument = False
        before = before if atom == r"\," else atom
    stops = [start[0] for start in starts[1:]] + [len(atoms)]
    written = [text + space for text, space in atoms]
    return [
        Piece("".join(written[start:stop]), joint, depth, is_tight)
        for (start, joint, depth, is_tight), stop in zip(starts, stops, strict=False)
    ]


def compact(latex: str) -> str:
    """Without marks for breaks, and with no space but that between a command and a letter."""
    written, before = [], ""
    for atom, _ in _atoms(latex):
        if atom != BREAK:
            written.append(" " * (before[:1] == "\\" and before[-1].isalpha() and atom[0].isalpha()) + atom)
            before = atom
    return "".join(written)


def _atoms(latex: str) -> list[_Atom]:
    atoms: list[_Atom] = []
    group, depth = [], 0
    for token, space in _TOKEN.findall(latex):
        depth += _NESTING.get(token, 0)
        if depth > 0:
            group.append(token + space)
        else:
            atoms.append(_atom("".join(group) + token, space and " "))
            group, depth = [], 0
    return [*atoms, _Atom("".join(group))] if group else atoms


def _inside_short_brackets(atoms: list[_Atom]) -> set[int]:
    inside: set[int] = set()
    start = None
    for index, (atom, _) in enumerate(atoms):
        if atom in _OPENERS:
            start = index
        elif atom in _CLOSERS and start is not None:
            if width(" ".join(text for text, _ in atoms[start:index])) <= SHORT_BRACKET:
                inside.update(range(start + 1, index))
            start = None
    return inside


@lru_cache(maxsize=4096)
def _starts_factor(before: str, atom: str) -> bool:
    if not (atom in _STARTS or _is_symbol(atom)):
        return False
    is_long_number = before[0].isdigit() and len(before) > _SHORT_NUMBER
    return _is_symbol(before) or before[0] in "{'" or before in _CLOSERS or is_long_number


def _is_symbol(atom: str) -> bool:
    return atom.isalpha() or (atom.startswith("\\") and atom[1:] in greek.LETTERS)


def _with_fixed_brackets(atoms: list[_Atom], is_display: bool) -> list[_Atom]:
    r"""TeX cannot break between \left and \right. Displayed fractions get the larger of two fixed sizes."""
    opened: list[int] = []
    last_fraction = -1
    for index, (atom, space) in enumerate(atoms):
        if atom in _FRACTIONS:
            last_fraction = index
        elif atom == r"\left":
            opened.append(index)
        elif atom == r"\middle":
            atoms[index] = _Atom(r"\big", space)
        elif atom == r"\right" and opened:
            start = opened.pop()
            size = r"\Big" if is_display and last_fraction > start else r"\big"
            atoms[start], atoms[index] = _Atom(size + "l", atoms[start].space), _Atom(size + "r", space)
    return atoms


def _breakable(atoms: list[_Atom], widest: float) -> Iterator[_Atom]:
    """The same formula without wide groups and long numbers."""

    def is_wide(group: str) -> bool:
        return len(group) > widest and width(group) > widest

    def opened(group: str) -> list[_Atom]:
        *inner, last = list(_breakable(_atoms(group[1:-1]), widest)) or [_Atom("{}")]
        return [*inner, _Atom(last.text, " ")]

    def bracketed(group: str) -> list[_Atom]:
        return (
            opened(group)
            if group[1:-1].isdigit()
            else [*_atoms(r"\left("), *opened(group), *_atoms(r"\right)")]
        )

    def square(inner: list[_Atom], suffix: str = "") -> list[_Atom]:
        return [_Atom("["), *inner, *_atoms("]" + suffix)]

    index, longest_plain = 0, min(widest, LONGEST_NUMBER)
    while index < len(atoms):
        atom, used = atoms[index].text, 1
        if len(atom) <= longest_plain and atom not in _FRACTIONS and atom != r"\sqrt":
            yield atoms[index]
            index += 1
            continue
        following = [text for text, _ in atoms[index + 1 : index + 5]] if atom[0] == "\\" else []
        if atom in _FRACTIONS and _are_groups(following[:2], 2) and any(map(is_wide, following[:2])):
            quotient = [*bracketed(following[0]), *_atoms(f"/{BREAK} "), *bracketed(following[1])]
            # A factor after a bare a/b would read as part of the divisor.
            is_last = following[2:3] in ([], ["+"], ["-"], [r"\right"])
            written, used = quotient if is_last else square(quotient), 3
        elif atom == r"\sqrt" and _are_groups(following[:1], 1) and is_wide(following[0]):
            written, used = square(opened(following[0]), "^{1/2}{}"), 2
        elif atom == r"\sqrt" and following[:3:2] == ["[", "]"] and any(map(is_wide, following[3:])):
            written, used = square(opened(following[3]), f"^{{1/{following[1]}}}{{}}"), 5
        elif atom[0] == "{" and is_wide(atom) and _is_free_group(atoms[index - 1].text if index else ""):
            written = opened(atom)
        elif atom[0].isdigit() and len(atom) > LONGEST_NUMBER:
            runs = [atom[start : start + LONGEST_NUMBER] for start in range(0, len(atom), LONGEST_NUMBER)]
            written = [part for run in runs for part in (_Atom(BREAK, " "), _Atom(run, " "))][1:]
        else:
            written = [atoms[index]]
        yield from written
        index += used


def _are_groups(atoms: list[str], count: int) -> bool:
    return [atom[0] for atom in atoms] == ["{"] * count


def _is_free_group(before: str) -> bool:
    """Whether a group after this atom is no script and no command's argument."""
    return before in _FUNCTIONS or _is_symbol(before) or not before.startswith(("\\", "^", "_"))
