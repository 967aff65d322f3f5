"""Breaking a LaTeX formula into lines of a known width, or into the parts that TeX or a browser will set."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import attrgetter

from poisson.notation.pieces import Joint, Piece, compact, pieces
from poisson.notation.widths import width

# In ems: the widest part that is left whole when the width of the line is not known.
WIDEST_PART = 13.0
_INDENT = r"\qquad{}"
_TIMES = r"\times"
_rank = attrgetter("depth", "joint")


def break_lines(latex: str, room: float) -> list[str]:
    """Displayed lines of at most `room` ems, broken in as few brackets as can be.

    A term wider than a line gets lines of its own, the later ones indented.
    """
    lines: list[str] = []
    used = room

    def add(run: Sequence[Piece], size: float, lead: str) -> None:
        nonlocal used
        if used + size > room or not lines:
            lines.append(lead and lead + " ")
            used = width(lead)
        lines[-1] += _source(run)
        used += size

    def spread(run: Sequence[Piece], lead: str) -> None:
        nonlocal used
        size = _width(run)
        best = min(run[1:], key=_rank, default=None)
        # A bracket is broken, rather than moved whole, if that would leave its line nearly empty.
        is_loose = best is not None and best.joint == Joint.TERM and not best.is_tight and used < room / 3
        if best is None or not (is_loose or width(lead) + size > room):
            return add(run, size, lead)
        stands_alone = run[0].joint == Joint.TERM and width(lead) + size > room
        if stands_alone:
            used = room
        rank = _rank(best)
        first, *others = _split(run, lambda piece: _rank(piece) == rank)
        spread(first, lead)
        for part in others:
            spread(part, f"{_INDENT} {_TIMES}" if best.joint == Joint.FACTOR else _INDENT)
        if stands_alone:
            used = room

    widest = room - width(_INDENT + _TIMES) - 1
    for term in _split(pieces(latex, widest, is_display=True), lambda piece: _rank(piece) == (0, Joint.TERM)):
        if (size := _width(term)) <= room:
            add(term, size, "")
        else:
            spread(term, "")
            used = room
    return [line.strip() for line in lines]


def break_inline(latex: str) -> list[tuple[str, bool]]:
    """A part for each term, or for each factor of a wide one, and whether it multiplies the part before."""
    parts = []
    for term in _split(
        pieces(latex, WIDEST_PART, is_display=False), lambda piece: piece.joint != Joint.FACTOR
    ):
        runs = [term] if width(_source(term)) <= WIDEST_PART else [[piece] for piece in term]
        parts += [(compact(_source(run)), run[0].joint == Joint.FACTOR) for run in runs]
    return [part for part in parts if part[0]]


def _width(run: Sequence[Piece]) -> float:
    return sum(width(piece.latex) for piece in run)


def _source(run: Sequence[Piece]) -> str:
    return "".join(piece.latex for piece in run)


def _split(run: Sequence[Piece], starts_part: Callable[[Piece], bool]) -> list[list[Piece]]:
    parts: list[list[Piece]] = []
    for piece in run:
        if not parts or starts_part(piece):
            parts.append([])
        parts[-1].append(piece)
    return parts
