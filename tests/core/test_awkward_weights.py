"""Awkward weights, for every statistic and the lag."""

import numpy as np
import pandas as pd
import pytest
from libpysal.graph import Graph
from libpysal.weights import WSP, lat2W
from pytest import approx
from scipy import sparse

import companion as cp
from tests.core.calls import CALLS, STATISTICS, assert_same, results, suited
from tests.core.oracle import graph, lattice

pytestmark = pytest.mark.filterwarnings("error")
every_call = pytest.mark.parametrize("call", CALLS)
every_statistic = pytest.mark.parametrize("call", STATISTICS)

Y, ROOK = np.arange(1.0, 10), lattice(3)
GRADED = sparse.csr_array(ROOK.toarray() / np.add.outer(Y, Y))
WITH_ISLAND = sparse.block_diag([lattice(2, 3), sparse.csr_array((1, 1))], format="csr")
ISLAND_Y = np.array([1.0, 2, 3, 4, 5, 6, 20])


def run(call, w, y=Y, **options):
    return call(suited(call, y), w, **options | ({} if call is cp.spatial_lag else {"rng": 0}))


def in_two_parts(w):
    """Each weight stored as 100 + 100, which is more than an int8 holds."""
    data = np.full(2 * w.nnz, 100, np.int8)
    return sparse.csr_array((data, w.indices.repeat(2), 2 * w.indptr), shape=w.shape)


FORMS = {
    "W": (lat2W(3, 3), 1),
    "WSP": (WSP(sparse.csr_matrix(ROOK)), 1),
    "Graph": (Graph.from_sparse(ROOK), 1),
    "dense": (ROOK.toarray(), 1),
    "Boolean": (ROOK.astype(bool), 1),
    "int8": ((100 * ROOK).astype(np.int8), 100),
    "repeated entries": (in_two_parts(ROOK), 200),
    "repeated coordinates": (in_two_parts(ROOK).tocoo(), 200),
    "csc_matrix": (sparse.csc_matrix(ROOK), 1),
    **{form: (ROOK.asformat(form), 1) for form in ("lil", "dok", "dia", "bsr")},
}


@every_call
@pytest.mark.parametrize(("w", "weight"), FORMS.values(), ids=FORMS)
def test_every_form_of_weights_gives_the_same(call, w, weight):
    assert_same(run(call, w, transform="o"), run(call, weight * ROOK, transform="o"))


@every_statistic
@pytest.mark.parametrize("transform", ["r", "o"])
@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_huge_or_tiny_weights_change_no_test(call, transform, unit):
    def tests(w):
        outcome = run(call, w, transform=transform)
        assert "nan" not in repr(outcome)
        return [
            x
            for r in results(outcome)
            for x in (r.pvalue, r.randomization.z, getattr(r.normality or r.free_sampling, "z", 0))
        ]

    assert tests(GRADED * unit) == approx(tests(GRADED))


@every_call
@pytest.mark.parametrize("w", [WITH_ISLAND, Graph.from_sparse(WITH_ISLAND)], ids=["CSR", "Graph"])
def test_an_island_is_kept_with_a_warning_or_dropped(call, w):
    with pytest.warns(cp.InputWarning, match=r'Kept 1 unit \(6\).*islands="drop"') as caught:
        kept = run(call, w, ISLAND_Y)
    assert [warning.filename for warning in caught] == [__file__]
    dropped = run(call, w, ISLAND_Y, islands="drop")
    y = suited(call, ISLAND_Y)[:6]
    if call is cp.spatial_lag:
        assert kept[6] == 0 and np.isnan(dropped[6])
        assert_same(dropped[:6], call(y, lattice(2, 3)))
    else:
        assert (kept.n, dropped.n) == (7, 6)
        assert_same(dropped, call(y, lattice(2, 3), rng=0))


def test_a_graph_is_read_by_label_whatever_order_it_is_stored_in():
    jumbled = Graph.from_sparse(GRADED).adjacency.sample(frac=1, random_state=0)
    w, y = Graph(jumbled, is_sorted=True), pd.Series(Y)
    assert_same(cp.spatial_lag(y, w, transform="o"), GRADED @ Y)


@pytest.mark.parametrize("side", [11, 12, 182])  # around the limits of 8- and 16-bit label codes
def test_a_graph_of_any_size_is_read_whole(side):
    w, y = lattice(side), np.arange(side * side)
    assert (cp.spatial_lag(y, Graph.from_sparse(w), transform="o") == w @ y).all()


def test_i_with_an_island():
    with pytest.warns(cp.InputWarning):
        assert cp.moran(ISLAND_Y, WITH_ISLAND).statistic == approx(0.171317, abs=5e-7)
    assert cp.moran(ISLAND_Y, WITH_ISLAND, islands="drop").statistic == approx(0.2)


def test_dropping_an_island_drops_whoever_pointed_only_to_it():
    w = graph(7, [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 1, 1), (4, 5, 1), (5, 6, 1)])
    assert cp.moran(ISLAND_Y, w, islands="drop").n == 4


def test_omitting_a_value_can_make_an_island():
    y = [1, np.nan, 3, 4, 8, 6]
    with pytest.warns(cp.InputWarning, match=r"Kept 1 unit \(0\)"):
        assert cp.moran(y, lattice(1, 6), nan_policy="omit").n == 5
    assert cp.moran(y, lattice(1, 6), nan_policy="omit", islands="drop").n == 4


@every_statistic
@pytest.mark.parametrize(
    ("w", "message"),
    [
        (sparse.csr_array((9, 9)), "no links"),
        ((1 - np.eye(9)) / 7, "linked equally"),
        (lattice(1, 3), "at least 4"),
    ],
)
def test_weights_without_information_are_refused(call, w, message):
    with pytest.raises(cp.InputError, match=message):
        call(np.arange(w.shape[0]) % 2, w)


def test_the_lag_needs_no_information():
    assert cp.spatial_lag([1, 2, 6], 1 - np.eye(3)).tolist() == [4, 3.5, 1.5]
    with pytest.warns(cp.InputWarning, match="no links"):
        assert cp.spatial_lag([1, 2, 6], np.zeros((3, 3))).tolist() == [0, 0, 0]


@pytest.mark.parametrize("call", [cp.moran, cp.geary, cp.join_counts, cp.category_join_counts])
def test_one_odd_value_on_a_ring_cannot_vary(call):
    ring = np.roll(np.eye(7), 1, axis=1) + np.roll(np.eye(7), -1, axis=1)
    with pytest.raises(cp.InputError, match="cannot vary"):
        call([0.1] * 6 + [0.7], ring)


def test_one_count_that_cannot_vary_does_not_stop_the_others():
    counts = cp.join_counts(Y == 5, ROOK, permutations="exact")
    assert (counts.bb.statistic, counts.bb.pvalue, counts.bb.randomization.pvalue) == (0, 1, 1)
    assert np.isnan(counts.bb.randomization.z)
    assert counts.bw.pvalue == approx(2 / 9)


@every_call
@pytest.mark.parametrize("own", [1, np.inf])
def test_self_weights_are_dropped_with_a_warning(call, own):
    with pytest.warns(cp.InputWarning, match="self-weights .* of 9 units"):
        outcome = run(call, GRADED + sparse.diags_array(np.full(9, float(own))), transform="r")
    assert_same(outcome, run(call, GRADED, transform="r"))


@every_call
def test_a_stored_zero_is_not_a_link(call):
    w = sparse.csr_array(np.ones((9, 9)))
    w.data[:] = ROOK.toarray().ravel()
    assert_same(run(call, w, transform="b"), run(call, ROOK, transform="b"))


@every_call
@pytest.mark.parametrize("transform", ["r", "b", "o"])
@pytest.mark.parametrize(
    ("weight", "kind"),
    [(-1, "negative"), (np.nan, "NaN"), (np.inf, "infinite"), (1e308, "too large to add up")],
)
def test_bad_weights_are_refused(call, transform, weight, kind):
    w = ROOK.toarray()
    w[4, 5] = weight
    with pytest.raises(cp.InputError, match=rf"{kind} for 1 unit \(4\)"):
        run(call, w, transform=transform)


@every_call
@pytest.mark.parametrize(
    ("w", "message"),
    [
        (ROOK[:, :8], "square"),
        (Y, "square"),
        (ROOK * 1j, "real"),
        ("queen", "Graph"),
        (None, "Graph"),
    ],
)
def test_what_is_not_weights_is_refused(call, w, message):
    with pytest.raises(cp.InputError, match=message):
        run(call, w)


@pytest.mark.parametrize("call", [cp.getis_ord_g, cp.join_counts, cp.category_join_counts])
def test_making_graded_weights_binary_warns(call):
    with pytest.warns(cp.InputWarning, match='transform="o"'):
        assert_same(run(call, GRADED), run(call, ROOK))
    # Row-standardized contiguity has nothing to lose.
    assert_same(run(call, Graph.from_sparse(ROOK).transform("r")), run(call, ROOK))


@every_call
@pytest.mark.parametrize("transform", ["r", "b", "o"])
def test_the_weights_are_unchanged(call, transform):
    w = lat2W(3, 3)
    w.transform = "d"
    links = Graph.from_sparse(GRADED)
    matrices = [GRADED + sparse.eye_array(9), in_two_parts(ROOK), in_two_parts(ROOK).tocoo()]
    dense = GRADED.toarray() + np.eye(9)

    def state():
        stored = [m.data.tolist() for m in (*matrices, w.sparse, links.sparse)]
        return w.transform, str(w.weights), links.adjacency.tolist(), dense.tolist(), stored

    before = state()
    with pytest.warns(cp.InputWarning):  # of the diagonal, which goes from a copy only
        for weights in (w, links, dense, *matrices):
            run(call, weights, transform=transform)
    assert state() == before
