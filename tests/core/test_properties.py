"""What must hold on any small map."""

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, reject, settings
from hypothesis import strategies as st
from pytest import approx

import companion as cp
from tests.core import oracle
from tests.core.calls import assert_same
from tests.core.oracle import JOINS, TESTS

pytestmark = pytest.mark.filterwarnings("ignore::companion.InputWarning")
quick = settings(
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.filter_too_much],
)
names, transforms = st.sampled_from(list(TESTS)), st.sampled_from("rbo")
tails = st.sampled_from(["less", "greater", "two-sided"])


@st.composite
def maps(draw, largest=7):
    """Whole values with ties, on weights that may run one way and leave islands."""
    n = draw(st.integers(4, largest))
    y = draw(st.lists(st.integers(0, 9), min_size=n, max_size=n))
    w = draw(st.lists(st.sampled_from([0, 0, 1, 1, 3]), min_size=n * n, max_size=n * n))
    w = np.reshape(w, (n, n)) * (1 - np.eye(n, dtype=int))
    assume(w.any() and len({v % 2 for v in y}) == 2)
    return np.array(y), w


def values_for(name, y):
    return y % 2 if name in JOINS else y


def attempt(test, y, w, **options):
    try:
        return test(y, w, **options)
    except cp.InputError as error:
        assert "cannot vary" in str(error) or "two positive" in str(error)
        reject()


@quick
@given(maps(), names, transforms, st.data())
def test_relabeling_the_units_changes_nothing(case, name, transform, data):
    y, w = values_for(name, case[0]), case[1]
    order = data.draw(st.permutations(range(len(y))))
    options = {"transform": transform, "permutations": "exact"}
    first = attempt(TESTS[name], y, w, **options)
    assert_same(first, TESTS[name](y[order], w[order][:, order], **options))


@quick
@given(
    maps(),
    st.sampled_from([cp.moran, cp.geary]),
    st.integers(-(10**12), 10**12),
    st.floats(1e-200, 1e200),
    st.sampled_from([-1, 1]),
)
def test_i_and_c_ignore_shift_and_scale(case, test, shift, scale, sign):
    y, w = case
    plain = attempt(test, y, w, rng=0)
    assert_same(test(y + shift, w, rng=0), plain)
    assert_same(test(y * scale * sign, w, rng=0), plain)


@quick
@given(maps(), transforms)
def test_the_joins_add_up(case, transform):
    counts = attempt(cp.join_counts, case[0] % 2, case[1], transform=transform, rng=0)
    three = counts.bb, counts.ww, counts.bw
    assert sum(r.statistic for r in three) == approx(counts.total)
    assert sum(r.expected for r in three) == approx(counts.total)
    assert sum(r.free_sampling.expected for r in three) == approx(counts.total)
    assert sum(r.permutation.null_distribution for r in three) == approx(counts.total)


@quick
@given(maps(largest=5), names, transforms, tails)
def test_moments_and_exact_pvalues_equal_enumeration(case, name, transform, tail):
    y, w = values_for(name, case[0]).tolist(), case[1]
    assume(name != "getis_ord_g" or np.count_nonzero(y) > 1)
    measure = oracle.definition(name, y, oracle.links_of(w, transform))
    outcomes = [measure(x) for x in oracle.arrangements(y)]
    mean, variance = oracle.mean_and_variance(outcomes)
    try:
        result = TESTS[name](y, w, transform=transform, permutations="exact", alternative=tail)
    except cp.InputError:
        assert variance == 0
    else:
        assert (result.expected, result.randomization.variance) == approx((mean, variance))
        assert result.pvalue == approx(oracle.exact_pvalue(measure(y), outcomes, tail))


@quick
@given(maps(), names, tails, st.sampled_from([0, 1, 19, "exact"]))
def test_pvalues_lie_above_zero_and_at_most_one(case, name, tail, permutations):
    y, w = values_for(name, case[0]), case[1]
    r = attempt(TESTS[name], y, w, alternative=tail, permutations=permutations, rng=0)
    for test in filter(None, (r, r.randomization, r.normality, r.free_sampling, r.permutation)):
        assert 0 < test.pvalue <= 1


@quick
@given(maps(), transforms)
def test_i_stays_within_its_range(case, transform):
    y, w = case
    I = attempt(cp.moran, y, w, transform=transform, permutations=0).statistic
    bounds = cp.derivations.moran_range(w, transform=transform)
    assert bounds.low - 1e-9 <= I <= bounds.high + 1e-9
