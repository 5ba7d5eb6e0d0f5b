"""Results keep, travel and print."""

import json
import pickle
from dataclasses import FrozenInstanceError, fields

import numpy as np
import pandas as pd
import pytest

import companion as cp
from companion.inference.printing import number, probability
from tests.core.calls import STATISTICS, results, suited
from tests.core.oracle import lattice

Y, ROOK = np.arange(1.0, 10), lattice(3)


@pytest.fixture(params=STATISTICS)
def outcome(request):
    return request.param(suited(request.param, Y), ROOK, rng=0)


def test_results_are_frozen(outcome):
    result = results(outcome)[0]
    for part in (outcome, result, result.randomization, result.permutation):
        with pytest.raises(FrozenInstanceError):
            setattr(part, fields(part)[0].name, 0)
    with pytest.raises(ValueError, match="read-only"):
        result.permutation.null_distribution[0] = 0


def test_results_survive_pickling(outcome):
    copy = pickle.loads(pickle.dumps(outcome))
    assert copy == outcome and repr(copy) == repr(outcome)
    assert not results(copy)[0].permutation.null_distribution.flags.writeable


def test_results_hold_plain_numbers_and_are_ready_for_json(outcome):
    assert json.loads(json.dumps(outcome.to_dict(), allow_nan=False)) == outcome.to_dict()
    for r in results(outcome):
        tests = filter(None, (r.randomization, r.normality, r.free_sampling))
        values = [r.statistic, r.pvalue, *(x for test in tests for x in vars(test).values())]
        assert {type(x) for x in values} == {float} and type(r.n) is int


def test_json_takes_an_undefined_z_and_labels_of_any_type():
    counts = cp.join_counts(pd.cut(Y, [0, 8, 9]), ROOK).to_dict()
    counts = json.loads(json.dumps(counts, allow_nan=False))
    assert (counts["black"], counts["bb"]["randomization"]["z"]) == ("(8, 9]", None)


def test_each_statistic_has_the_nulls_that_apply_to_it():
    def nulls(result):
        return {key for key, value in result.to_dict().items() if isinstance(value, dict)}

    always = {"randomization", "permutation"}
    assert nulls(cp.moran(Y, ROOK)) == nulls(cp.geary(Y, ROOK)) == always | {"normality"}
    assert nulls(cp.getis_ord_g(Y, ROOK)) == always
    assert nulls(cp.join_counts(Y > 5, ROOK).bw) == always | {"free_sampling"}


def test_a_printed_result_names_its_transform_tail_and_null():
    lines = repr(cp.geary(Y, ROOK, alternative="less", permutations=1999)).splitlines()
    assert lines[:2] == ["Geary's C = 0.3333", "n = 9, weights: row-standardized, tail: less"]
    nulls = [line.split()[0] for line in lines[3:-1]]
    assert nulls == ["normality", "randomization", "permutation"]
    assert lines[-1] == "pvalue is from 1,999 permutations"
    assert repr(cp.getis_ord_g(Y, ROOK, permutations=0)).endswith("from randomization")
    assert repr(cp.join_counts(Y > 5, ROOK, permutations="exact")).endswith(
        "all 126 arrangements (exact)"
    )


def test_category_counts_as_a_table():
    counts = cp.category_join_counts(list("aaabbbccc"), ROOK, rng=0)
    table = counts.to_frame()
    expected = {"a-a": 2, "b-b": 2, "c-c": 2, "a-b": 3, "a-c": 0, "b-c": 3, "different": 6}
    assert table.statistic.to_dict() == expected
    assert table.pvalue["a-b"] == counts["b", "a"].pvalue


def test_numbers_print_briefly():
    shown = [number(x) for x in (164.0, -0.0, 91.0645, 0.55556, 3.4e-5, 1e20, np.inf)]
    assert shown == ["164", "0", "91.06", "0.5556", "3.40e-05", "1.00e+20", "inf"]
    assert [probability(p) for p in (1, 1 / 10_000, 1e-9)] == ["1.0000", "0.0001", "<0.0001"]


def test_every_public_name_loads():
    assert all(getattr(cp, name) for name in dir(cp))
    assert not hasattr(cp, "morans_i")
