"""Exact and sampled p-values, their limits, and the size of the tests."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import companion as cp
from companion.inference import permutation
from tests.core import oracle
from tests.core.calls import STATISTICS, suited
from tests.core.oracle import JOINS, TESTS, lattice

ROOK, Y = lattice(3), np.arange(9.0)


@pytest.mark.filterwarnings("ignore:Kept:companion.InputWarning")
@pytest.mark.parametrize("graph", ["path", "asymmetric", "islands"])
@pytest.mark.parametrize("name", TESTS)
def test_exact_tests_equal_rational_enumeration(name, graph, monkeypatch):
    monkeypatch.setattr(permutation, "BATCH_WORK", 100)  # so that batches must join up
    y, w = [1, 0, 0, 1, 0, 0] if name in JOINS else [3, 0, 3, 1, 3, 7], oracle.GRAPHS[graph]
    measure = oracle.definition(name, y, oracle.links_of(w, "r"))
    outcomes = [measure(x) for x in oracle.arrangements(y)]
    for tail in ("less", "greater", "two-sided"):
        result = TESTS[name](y, w, transform="r", permutations="exact", alternative=tail)
        assert result.pvalue == approx(oracle.exact_pvalue(measure(y), outcomes, tail))
    assert result.permutation.exact
    assert np.sort(result.permutation.null_distribution) == approx(sorted(map(float, outcomes)))


def test_exact_tests_count_only_distinct_arrangements():
    result = cp.moran(np.arange(100) < 2, lattice(10), permutations="exact")
    assert len(result.permutation.null_distribution) == math.comb(100, 2)


@pytest.mark.parametrize(
    ("y", "amount"),
    [(range(11), "39,916,800"), ([0, 1] * 13, "10,400,600"), (range(100), r"about 9\.3e\+157")],
)
def test_too_many_arrangements_are_refused_with_their_number(y, amount):
    with pytest.raises(cp.InputError, match=f"{amount} distinct arrangements.*5,000,000"):
        cp.moran(y, lattice(1, len(y)), permutations="exact")


@pytest.mark.parametrize("call", STATISTICS)
@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("permutations", 10_000_001, "too many to hold"),
        ("permutations", 10**30, "too many to hold"),
        *[("permutations", bad, "whole number") for bad in (-1, 9.5, True, None)],
        ("permutations", "all", '"exact"'),
        ("alternative", "both", "'two-sided', 'greater', 'less'"),
        *[("rng", bad, "rng must be") for bad in (-1, 0.5, "seed")],
    ],
)
def test_bad_options_are_refused(call, option, value, message):
    with pytest.raises(cp.InputError, match=message):
        call(suited(call, Y), ROOK, **{option: value})


def test_many_categories_lower_the_limit():
    with pytest.raises(cp.InputError, match="211 counts are too many to hold"):
        cp.category_join_counts(np.arange(100) % 20, lattice(10), permutations=1_000_000)


@pytest.mark.parametrize("name", TESTS)
def test_sampled_pvalues_follow_scipys_rules_and_approach_the_exact_one(name):
    y = np.array([3, 1, 4, 1, 5, 3, 1, 4, 5])
    y = y > 3 if name in JOINS else y
    found = {}
    for tail in ("less", "greater", "two-sided"):
        result = TESTS[name](y, ROOK, permutations=9999, alternative=tail, rng=0)
        found[tail] = result.pvalue
    draws = result.permutation.null_distribution
    assert found["less"] == (1 + (draws <= result.statistic).sum()) / 10_000
    assert found["greater"] == (1 + (draws >= result.statistic).sum()) / 10_000
    assert found["two-sided"] == min(1, 2 * min(found["less"], found["greater"]))
    exact = TESTS[name](y, ROOK, permutations="exact", alternative="less").pvalue
    assert found["less"] == approx(exact, abs=4 * math.sqrt(exact * (1 - exact) / 9999))


@pytest.mark.parametrize("name", TESTS)
def test_the_tail_is_that_of_the_statistic_itself(name):
    y, w = cp.simulate.pattern("halves", 8), lattice(8)
    clustered, opposite = ("less", "greater") if name in ("geary", "bw") else ("greater", "less")
    result = TESTS[name](y, w, alternative=clustered, rng=0)
    assert result.pvalue == 0.001
    assert (result.randomization.z < 0) == (clustered == "less")
    area = stats.norm.sf(abs(result.randomization.z))
    assert result.randomization.pvalue == approx(area, rel=1e-9, abs=0)
    assert TESTS[name](y, w, alternative=opposite, rng=0).pvalue == 1
    assert TESTS[name](y, w, rng=0).pvalue == 0.002


def test_without_permutations_the_pvalue_is_from_randomization_and_never_zero():
    result = cp.moran(np.arange(2500), lattice(50), permutations=0)
    assert result.permutation is None
    assert 0 < result.pvalue == result.randomization.pvalue < 1e-300


def test_a_five_percent_test_rejects_five_percent():
    rates = cp.simulate.rejection_rates(lattice(8), maps=1000, permutations=99, rng=0)
    rates = rates.set_index(["statistic", "null"]).rate
    margin = 3.5 * math.sqrt(0.05 * 0.95 / 1000)
    assert rates[["I", "C", "G"]].to_numpy() == approx(0.05, abs=margin)
    assert 0.01 < rates["BW", "permutation"] < 0.05 + margin  # ties make a count conservative
