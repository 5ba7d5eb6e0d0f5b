import matplotlib.pyplot as plt
import pytest
from libpysal.graph import Graph

import companion as cp


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def town():
    table = cp.simulate.grid(2, 3).set_axis(list("abcdef"))
    return table.assign(y=[9, 7, 1, 11, 5, 3])


@pytest.fixture
def rook(town):
    return Graph.build_contiguity(town, rook=True)
