"""No chain of operations claims a term that a run at a higher order contradicts."""

import random
from collections import Counter

import chains
import pytest

import poisson as ps


@pytest.mark.parametrize("count", [700, pytest.param(20_000, marks=pytest.mark.full)])
def test_random_chains(count):
    tally = Counter()
    mismatches = [found for seed in range(count) if (found := chains.run_chain(seed, tally))]
    assert not mismatches, mismatches[0]
    assert all(tally[name] for name in chains.operations(random.Random(0), []))
    assert tally["refused"] < count / 2
    assert tally["outside the assumptions"] < count / 100


def test_the_chains_notice_a_claim_that_is_one_degree_too_high(monkeypatch):
    diff = ps.Series.diff
    monkeypatch.setattr(ps.Series, "diff", lambda s, x: diff(s, x).assume_order(s.order))
    assert any(chains.run_chain(seed, Counter()) for seed in range(700))
