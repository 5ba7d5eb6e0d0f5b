"""What the explorers do in Python, before any browser is involved."""

import json
import re
from html import unescape

import numpy as np
import pandas as pd
import pytest
import shapely
from libpysal.graph import Graph

import companion as cp

GRID = cp.simulate.grid(3, 3).assign(height=np.arange(9.0))
ROOK = Graph.build_contiguity(GRID)


def sent(explorer):
    return json.loads(unescape(re.search("data-explorer='(.*?)'", explorer._repr_html_())[1]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 2}, "from 3 to 10"),
        ({"size": 4.5}, "whole number"),
        ({"pattern": "plaid"}, "'checkerboard'"),
    ],
)
def test_bad_grid_is_refused(options, message):
    with pytest.raises(cp.InputError, match=message):
        cp.explorers.paint_grid(**options)


@pytest.mark.parametrize("explorer", [cp.explorers.shuffle_map, cp.explorers.lineup])
@pytest.mark.parametrize(
    ("gdf", "y", "message"),
    [
        (GRID, "hieght", "'height'"),
        (GRID, range(8), "9"),
        (GRID, pd.Series(range(9), index=range(1, 10)), "label"),
        (GRID, [1] * 9, "varies"),
        (GRID, [np.nan, *range(8)], "nan_policy"),
        (pd.DataFrame(GRID), "height", "GeoDataFrame"),
        (GRID.set_geometry(GRID.boundary), "height", "polygons and points"),
        (GRID.set_geometry([None, *GRID.geometry[1:]]), "height", r"1 unit \(0\)"),
    ],
)
def test_bad_map_is_refused(explorer, gdf, y, message):
    with pytest.raises(cp.InputError, match=message):
        explorer(gdf, y, ROOK)


def test_a_map_too_large_for_a_page_is_refused():
    grid = cp.simulate.grid(71, 71)
    with pytest.raises(cp.InputError, match="5,041"):
        cp.explorers.lineup(grid, range(len(grid)), Graph.build_knn(grid.centroid, k=1))


def test_values_may_come_in_any_form_and_units():
    plain = sent(cp.explorers.shuffle_map(GRID, "height", ROOK))
    assert sent(cp.explorers.shuffle_map(GRID, GRID.height[::-1], ROOK)) == plain
    assert (
        sent(cp.explorers.shuffle_map(GRID, list(range(9)), ROOK.sparse, label="height")) == plain
    )
    huge = sent(cp.explorers.shuffle_map(GRID, GRID.height * 2.0**900, ROOK))
    assert huge["values"] == plain["values"]


def test_legend_gives_the_range_of_each_shade():
    data = sent(cp.explorers.lineup(GRID, 10_000 + GRID.height, ROOK))
    assert data["shades"] == [0, 0, 1, 1, 2, 2, 3, 3, 4]
    assert data["legend"][0] == [0, "10,000 to 10,001"]
    binary = sent(cp.explorers.lineup(GRID, GRID.height > 7, ROOK))
    assert binary["legend"] == [[0, "0"], [4, "1"]]


def test_a_mostly_constant_map_still_shows_its_pattern():
    grid = cp.simulate.grid(6, 6)
    y = [1, 2, 3, 4, 5, 6] + [9] * 30
    assert len(set(sent(cp.explorers.lineup(grid, y, Graph.build_contiguity(grid)))["shades"])) > 1


def test_points_are_drawn_and_degrees_keep_their_shape():
    points = GRID.set_geometry(shapely.points(GRID.height % 3, 59 + GRID.height // 3), crs=4326)
    data = sent(cp.explorers.lineup(points, "height", ROOK))
    *_, width, height = map(int, data["viewBox"].split())
    assert width / height == pytest.approx(np.cos(np.radians(60)), abs=0.02)
    assert all(data["paths"])


def test_berlin_is_small_and_the_same_every_time():
    berlin = cp.datasets.berlin()
    queen = Graph.build_contiguity(berlin, rook=False)
    first, second = (cp.explorers.shuffle_map(berlin, "listings", queen) for _ in range(2))
    assert first._repr_html_() == second._repr_html_()
    assert len(first._repr_html_()) < 80_000
    assert all(sent(first)["paths"])
