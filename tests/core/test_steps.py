"""The step tables add up to the statistics, and the range of I is the eigenvalues'."""

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import null_space

import companion as cp
from companion import derivations as d
from tests.core import oracle
from tests.core.oracle import GRAPHS, lattice

pytestmark = pytest.mark.filterwarnings("ignore::companion.InputWarning")


@pytest.mark.parametrize("w", GRAPHS.values(), ids=GRAPHS)
@pytest.mark.parametrize("transform", "rbo")
def test_the_tables_add_up_to_the_statistics(w, transform):
    n, how = len(w), {"transform": transform}
    y, links = [3, 0, 8, 1, 3, 22][:n], oracle.links_of(w, transform)
    sums = oracle.weight_sums(n, links)
    assert d.weight_sums(w, **how) == approx(sums)

    def truth(name, y=y):
        return approx(float(oracle.definition(name, y, links)(y)))

    total, S0 = d.moran_steps(y, w, **how).loc["total"], float(sums["S0"])
    assert n / S0 * total["z·Wz"] / total["z²"] == truth("moran")
    gaps = d.geary_steps(y, w, **how).loc["total", "weighted"]
    assert (n - 1) * gaps / (2 * S0 * total["z²"]) == truth("geary")
    total = d.getis_ord_steps(y, w, **how).loc["total"]
    assert total["y·Wy"] / total["y·others"] == truth("getis_ord_g")
    x = [v % 2 for v in y]
    total = d.join_steps(x, w, **how).loc["total"]
    assert total.to_dict() == {kind.upper(): truth(kind, x) for kind in oracle.JOINS}

    lag = [float(sum(weight * y[j] for i, j, weight in links if i == k)) for k in range(n)]
    assert d.lag_steps(y, w, **how).lag.tolist() == approx(lag)
    assert (d.weights_table(w, **how) @ y).tolist() == approx(lag)
    assert cp.spatial_lag(y, w, **how) == approx(lag)


RANGES = GRAPHS | {
    "three units": lattice(1, 3).toarray(),
    "complete": 1 - np.eye(5),
    "star": oracle.graph(7, [(0, k, 1) for k in range(1, 7)]),
    "queen": lattice(9, queen=True).toarray(),
}


@pytest.mark.parametrize("w", RANGES.values(), ids=RANGES)
@pytest.mark.parametrize("transform", "ro")
def test_the_range_of_i(w, transform):
    n, dense = len(w), d.weights_table(w, transform=transform).to_numpy()
    centered = null_space(np.ones((1, n)))
    ends = np.linalg.eigvalsh(centered.T @ (dense + dense.T) @ centered) * n / (2 * dense.sum())
    bounds = d.moran_range(w, transform=transform)
    assert (bounds.low, bounds.high) == approx((ends[0], ends[-1]), abs=1e-10)
    for z, I in (bounds.low_map, bounds.low), (bounds.high_map, bounds.high):
        assert (z.mean(), z.var(), z @ dense @ z / dense.sum()) == approx((0, 1, I), abs=1e-10)


def test_refusals():
    with pytest.raises(cp.InputError, match="too big to read"):
        d.weights_table(lattice(15))
    with pytest.raises(cp.InputError, match="two categories"):
        d.join_steps(range(9), lattice(3))
    with pytest.raises(cp.InputError, match="one link"):
        d.moran_range(np.zeros((4, 4)))
