"""What the tables and the checks of one run have in common."""

from __future__ import annotations

from poisson.tabulation import Run, read_transcription
from theories.brouwer.paper.derivation import COEFFICIENTS, Solution, brouwer
from theories.brouwer.paper.notation import Notation


def solution(run: Run, degree: int = 2) -> Solution:
    return run.shared(brouwer, degree)


def solutions(run: Run) -> dict[int, Solution]:
    return {degree: solution(run, degree) for degree in COEFFICIENTS}


def notation(run: Run) -> Notation:
    return run.shared(Notation.of_paper, solution(run).orbit)


def transcription(name: str) -> list[dict[str, str]]:
    """The rows of a model-transcribed file. They are compared against, and nothing is derived from them."""
    return read_transcription("theories.brouwer.paper.printed", name)
