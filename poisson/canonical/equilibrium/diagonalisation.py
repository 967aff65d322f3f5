"""A real symplectic basis in which a numerical quadratic form is a sum of modes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from poisson.canonical.equilibrium.modes import Kind
from poisson.errors import PoissonError
from poisson.support.precision import converted

# Eigenvalues that differ by fewer roundings than this are taken for equal.
_ROUNDINGS = 256


class Mode(NamedTuple):
    kind: Kind
    frequency: Any
    along_q: Any  # the old variables where this mode's q is 1 and all else is 0
    along_p: Any
    spread: Any = 0  # how far the frequency moves if each coefficient moves by its own size


def diagonalised(hessian: Sequence[Sequence[Any]], names: Sequence[str], bits: int) -> list[Mode]:
    """The modes of x.hessian.x/2, for x = (q1, p1, q2, ...) and entries that are right to `bits`.

    Saddles come first, then complex saddles, then centres, each by falling size.
    """
    import mpmath

    context = mpmath.MPContext()
    # A double eigenvalue comes out with half of the working bits.
    context.prec = 2 * bits + 64
    groups = []
    for places in _coupled_places(hessian):
        block = context.matrix([[converted(context, hessian[i][j]) for j in places] for i in places])
        for group in _Block(context, block, [names[i] for i in places], bits).groups():
            groups.append([_embedded(mode, places, len(names)) for mode in group])
    ranks = list(Kind)
    groups.sort(key=lambda group: ((ranks.index(group[0].kind) - 1) % 4, -abs(float(group[0].frequency))))
    return [mode for group in groups for mode in group]


def _coupled_places(hessian: Sequence[Sequence[Any]]) -> list[list[int]]:
    """Blocks are solved apart, so that a symmetry such as z -> -z leaves exact zeros."""
    labels = [i // 2 for i in range(len(hessian))]
    for i, row in enumerate(hessian):
        for j, entry in enumerate(row):
            if entry:
                labels = [labels[i] if label == labels[j] else label for label in labels]
    return [[i for i, own in enumerate(labels) if own == label] for label in dict.fromkeys(labels)]


def _embedded(mode: Mode, places: list[int], size: int) -> Mode:
    along_q, along_p = (
        [vector[places.index(i)] if i in places else 0 for i in range(size)]
        for vector in (mode.along_q, mode.along_p)
    )
    return mode._replace(along_q=along_q, along_p=along_p)


class _Block:
    def __init__(self, context: Any, hessian: Any, names: list[str], bits: int) -> None:
        self.context, self.names, self.size = context, names, len(names)
        self.epsilon = context.ldexp(1, 1 - bits)
        self.scales = self._balancing(hessian)
        self.hessian = self.scales * hessian * self.scales
        self.symplectic = context.zeros(self.size)
        for i in range(0, self.size, 2):
            self.symplectic[i, i + 1], self.symplectic[i + 1, i] = 1, -1
        self.flow = self.symplectic * self.hessian
        self.tolerance = _ROUNDINGS * self.epsilon * context.mnorm(self.hessian, 1)

    def _balancing(self, hessian: Any) -> Any:
        """Units for each pair in which q and p weigh alike, so that one tolerance serves all entries."""
        scales = [self.context.one] * self.size
        for i in [*range(0, self.size, 2)] * 4:
            of_q, of_p = (
                scales[k] * sum(abs(hessian[k, j]) * scales[j] for j in range(self.size)) for k in (i, i + 1)
            )
            if of_q and of_p:
                scales[i] *= self.context.root(of_p / of_q, 4)
                scales[i + 1] = 1 / scales[i]
        return self.context.diag(scales)

    def groups(self) -> Iterator[list[Mode]]:
        """Each centre or saddle alone, and the two halves of a complex saddle together."""
        self._require_regular()
        self.values, self.vectors = self.context.eig(self.flow)
        done: list[Any] = []
        for value in self.values:
            real, imag = (0 if abs(part) <= self.tolerance else part for part in (value.real, value.imag))
            if real < 0 or imag < 0 or any(abs(value - other) <= self.tolerance for other in done):
                continue
            done.append(value)
            for group in self._saddles(value, bool(imag)) if real else self._centres(value):
                yield [self._finished(mode) for mode in group]

    def _require_regular(self) -> None:
        sizes, directions = self.context.eigsy(self.hessian)
        least = min(range(self.size), key=lambda i: abs(sizes[i]))
        if abs(sizes[least]) <= self.tolerance / 16:
            direction = self.scales * directions[:, least]
            direction /= max(direction, key=abs)
            shares = zip(self.names, map(float, direction), strict=True)
            along = ", ".join(f"{name} = {share:.6g}" for name, share in shares if abs(share) > 1e-9)
            raise PoissonError(
                f"the quadratic part is degenerate: it has no term along {along}, so a frequency is zero"
            )

    def _eigenspace(self, value: Any, is_real: bool = False) -> Any:
        """Orthonormal columns."""
        context = self.context
        places = [i for i, other in enumerate(self.values) if abs(other - value) <= self.tolerance]
        if len(places) == 1:
            vector = self.vectors[:, places[0]]
            vector /= max(vector, key=abs)
            return (vector.apply(context.re) if is_real else vector) / context.norm(vector)
        shifted = self.flow - (value.real if is_real else value) * context.eye(self.size)
        _, sizes, rows = context.svd(shifted.apply(context.re) if is_real else shifted)
        if not places or sizes[self.size - len(places)] > _ROUNDINGS * self.tolerance:
            raise self._collision(value)
        return rows[self.size - len(places) :, :].H

    def _require_apart(self, pairing: Any, value: Any) -> None:
        # Rounding splits a Jordan block into modes whose q and p are parallel to half of the digits.
        if abs(pairing) < 16 * self.context.sqrt(self.epsilon):
            raise self._collision(value)

    def _collision(self, value: Any) -> PoissonError:
        return PoissonError(
            f"the quadratic part in {', '.join(self.names)} is degenerate: two modes merge at the eigenvalue "
            f"{complex(round(float(value.real), 6) + 0, float(value.imag)):.6g}, so it has no diagonal form"
        )

    def _centres(self, value: Any) -> Iterator[list[Mode]]:
        # For v = a + ib, the Hermitian form v* J v / 2i is the symplectic product of a and b.
        context, space = self.context, self._eigenspace(value)
        pairings, mixtures = context.eighe(space.H * self.symplectic * space / 2j)
        for column, pairing in enumerate(pairings):
            self._require_apart(pairing, value)
            vector = space * mixtures[:, column] / context.sqrt(abs(pairing))
            vector *= self._phase(vector)
            sign = context.sign(pairing)
            along_q, along_p = vector.apply(context.re), sign * vector.apply(context.im)
            yield [Mode(Kind.CENTRE, sign * value.imag, along_q, along_p)]

    def _saddles(self, value: Any, is_complex: bool) -> Iterator[list[Mode]]:
        context = self.context
        unstable, stable = (self._eigenspace(sign * value, not is_complex) for sign in (1, -1))
        pairings = unstable.T * self.symplectic * stable
        self._require_apart(min(context.svd(pairings, compute_uv=False)), value)
        stable *= context.inverse(pairings)
        for column in range(unstable.cols):
            out, back = unstable[:, column], stable[:, column]
            factor = self._phase(out) * context.sqrt(context.norm(back) / context.norm(out))
            out, back = out * factor, back / factor
            if not is_complex:
                yield [Mode(Kind.SADDLE, value.real, out, back)]
                continue
            out, back = out * context.sqrt(2), back * context.sqrt(2)
            yield [
                Mode(Kind.SPIRAL_GROWTH, value.real, out.apply(context.re), back.apply(context.re)),
                Mode(Kind.SPIRAL_TURN, value.imag, -out.apply(context.im), back.apply(context.im)),
            ]

    def _phase(self, vector: Any) -> Any:
        """The factor that makes the largest coordinate real and positive. The first wins a tie."""
        entries = list(self.scales * vector)
        coordinates = entries[::2]
        if max(map(abs, coordinates)) <= self.epsilon * max(map(abs, entries)):
            coordinates = entries
        largest = max(map(abs, coordinates))
        leading = next(entry for entry in coordinates if abs(entry) > 0.999999 * largest)
        return abs(leading) / leading

    def _finished(self, mode: Mode) -> Mode:
        """In the user's units, and without the residues of the iteration."""
        vectors = [
            vector.apply(
                lambda x, vector=vector: x if abs(x) > self.epsilon**2 * max(map(abs, vector)) else 0
            )
            for vector in (mode.along_q, mode.along_p)
        ]
        sizes = vectors[0].apply(abs) + vectors[1].apply(abs)
        spread = (sizes.T * self.hessian.apply(abs) * sizes)[0] / 4
        return Mode(mode.kind, mode.frequency, self.scales * vectors[0], self.scales * vectors[1], spread)
