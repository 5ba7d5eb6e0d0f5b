"""Agreement with spdep, with esda, and with published figures."""

import json
from pathlib import Path

import esda
import numpy as np
import pytest
from libpysal.graph import Graph
from libpysal.weights import min_threshold_distance
from pytest import approx
from scipy import sparse

import companion as cp
from tests.core.oracle import JOINS, TESTS

SPDEP = json.loads(Path(__file__).with_name("spdep.json").read_text())
pytestmark = pytest.mark.filterwarnings("ignore:Kept:companion.InputWarning")


def close(x):
    return approx(x, rel=1e-9, abs=0)


def assert_agrees(result, nulls):
    for null, reference in nulls.items():
        test = getattr(result, null)
        ours = {"statistic": result.statistic, "expected": test.expected, "variance": test.variance}
        assert ours == close(reference), null


@pytest.mark.parametrize("case", SPDEP, ids=lambda case: case["name"])
@pytest.mark.parametrize("name", TESTS)
def test_spdep(case, name):
    y, links = np.array(case["y"]), (case["focal"], case["neighbor"])
    w = sparse.coo_array((np.ones(len(links[0])), links), shape=(len(y), len(y)))
    if name in JOINS:
        assert_agrees(TESTS[name](y > np.median(y), w, permutations=0), case["join_counts"][name])
    else:
        for transform, nulls in case[name].items():
            assert_agrees(TESTS[name](y, w, transform=transform, permutations=0), nulls)


@pytest.fixture(scope="module")
def berlin():
    table = cp.datasets.berlin()
    return table, Graph.build_contiguity(table, rook=False)


@pytest.fixture(scope="module", params=["contiguity", "nearest neighbors"])
def real(request, berlin):
    if request.param == "contiguity":
        return berlin[0].listings_per_km2, berlin[1]
    sales = cp.datasets.baltimore()
    return sales.PRICE, Graph.build_knn(sales, 5)


@pytest.mark.parametrize("transform", ["r", "b"])
def test_esda_moran_and_geary(real, transform):
    y, w = real
    ours = cp.moran(y, w, transform=transform, permutations=0)
    peer = esda.Moran(y, w.to_W(), transform, permutations=0)
    assert (ours.statistic, ours.expected) == close((peer.I, peer.EI))
    assert (ours.normality.variance, ours.normality.z) == close((peer.VI_norm, peer.z_norm))
    test = ours.randomization
    assert (test.variance, test.z, test.pvalue) == close((peer.VI_rand, peer.z_rand, peer.p_rand))

    ours = cp.geary(y, w, transform=transform, permutations=0)
    peer = esda.Geary(y, w.to_W(), transform, permutations=0)
    assert (ours.statistic, ours.expected) == close((peer.C, peer.EC))
    assert (ours.normality.variance, ours.normality.z) == close((peer.VC_norm, peer.z_norm))
    assert (ours.randomization.variance, ours.randomization.z) == close((peer.VC_rand, peer.z_rand))


def test_esda_g_join_counts_and_libpysal_lag(real):
    y, w = real
    ours, peer = cp.getis_ord_g(y, w, permutations=0), esda.G(y, w.to_W(), permutations=0)
    assert (ours.statistic, ours.expected) == close((peer.G, peer.EG))
    assert (ours.randomization.variance, ours.randomization.z) == close((peer.VG, peer.z_norm))

    high = (y > y.median()).astype(int)
    ours, peer = cp.join_counts(high, w, permutations=0), esda.Join_Counts(high, w.to_W(), 0)
    counts = ours.bb.statistic, ours.ww.statistic, ours.bw.statistic, ours.total
    assert counts == (peer.bb, peer.ww, peer.bw, peer.J)
    assert cp.spatial_lag(y, w).to_numpy() == close(w.transform("r").lag(y))


def test_berlin_figures_of_the_pysal_user_guide(berlin):
    y, w = berlin[0].borough_mean_price, berlin[1]
    counts = cp.join_counts(y > y.median(), w, alternative="greater", rng=0)
    assert [getattr(counts, kind).statistic for kind in JOINS] == [164, 149, 73]
    assert counts.total == 386
    assert cp.derivations.weight_sums(w) == {"n": 140, "S0": 772, "S1": 1544, "S2": 19056}
    free = counts.bb.free_sampling
    assert (free.expected, free.variance) == approx((91.0644898, 304.8350334), abs=5e-8)
    assert free.pvalue == approx(1.47427e-05, abs=5e-11)
    assert counts.bb.pvalue == 0.001
    g = cp.getis_ord_g(y, w, permutations=0)
    assert (g.statistic, g.expected) == approx((0.040514, 0.039671), abs=5e-7)
    assert g.randomization.z == approx(3.2691, abs=5e-5)


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        ("borough_mean_price", "0.656"),
        ("listings_per_km2", "0.57"),
        ("log1p(listings_per_km2)", "0.82"),
        ("median_price_per_guest", "0.23"),
        ("median_price", "0.099"),
        ("entire_home_share", "0.0247"),
    ],
)
def test_berlin_moran(berlin, expression, printed):
    y = berlin[0].eval(expression)
    ours = cp.moran(y, berlin[1], nan_policy="omit", permutations=0).statistic
    assert f"{ours:.{len(printed) - 2}f}" == printed
    w = Graph.build_contiguity(berlin[0][y.notna()], rook=False)
    assert ours == close(esda.Moran(y.dropna(), w, permutations=0).I)


@pytest.mark.skipif(
    not cp.datasets.brexit_available(), reason="The referendum files are absent: run `make data`."
)
def test_referendum_figures():
    votes = cp.datasets.brexit()
    assert (len(votes), votes.crs.to_epsg(), votes.index.name) == (380, 27700, "Area_Code")
    results = cp.datasets.brexit_sources()[0]
    assert (len(results), results.Remain.sum(), results.Leave.sum()) == (382, 16141241, 17410742)

    y, centers = votes.Pct_Leave, votes.centroid
    w = Graph.build_knn(centers, 8)
    assert cp.spatial_lag(y, w)[["E08000012", "S12000019"]].tolist() == close([54.61375, 38.01875])
    counts = cp.join_counts(y > 50, w, permutations=0)
    assert [getattr(counts, kind).statistic for kind in JOINS] == [872, 301, 347]
    assert counts.total == 1520

    reach = min_threshold_distance(centers.get_coordinates().to_numpy())
    assert reach == approx(181_398.1, abs=0.05)
    band = Graph.build_distance_band(centers, reach * (1 + 1e-12))
    results = cp.moran(y, w), cp.geary(y, w), cp.moran(votes.Pct_Rejected, w)
    statistics = [r.statistic for r in (*results, cp.getis_ord_g(y, band))]
    assert statistics == approx([0.643580, 0.409957, 0.390463, 0.435604], abs=5e-7)
