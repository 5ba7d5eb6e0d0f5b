"""Run one test on every public statistic, whatever it takes and returns."""

import numpy as np
import pandas as pd
from pytest import approx

import companion as cp

STATISTICS = [cp.moran, cp.geary, cp.getis_ord_g, cp.join_counts, cp.category_join_counts]
CALLS = [*STATISTICS, cp.spatial_lag]


def suited(call, y):
    """`y` itself, or `y` in as many classes as the call takes."""
    classes = {cp.join_counts: [0.5], cp.category_join_counts: [0.3, 0.6]}.get(call)
    return y if classes is None else np.digitize(y, np.quantile(y, classes)).astype(float)


def results(outcome):
    if isinstance(outcome, cp.JoinCounts):
        return [outcome.bb, outcome.ww, outcome.bw]
    if isinstance(outcome, cp.CategoryJoinCounts):
        return [*outcome.pairs.values(), outcome.different]
    return [outcome]


def numbers(outcome):
    if isinstance(outcome, np.ndarray | pd.Series):
        return list(outcome)
    found = []
    for r in results(outcome):
        found += [r.statistic, r.n, r.pvalue]
        for test in filter(None, (r.randomization, r.normality, r.free_sampling)):
            found += vars(test).values()
    return found


def assert_same(first, second):
    assert numbers(first) == approx(numbers(second), rel=1e-10, abs=1e-12, nan_ok=True)
