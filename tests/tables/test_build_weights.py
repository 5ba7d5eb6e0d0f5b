import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely
from libpysal.graph import Graph

import companion as cp
from companion.tables import build_weights

pytestmark = pytest.mark.filterwarnings("error::companion.InputWarning")


def points(xy, crs=25833):
    return gpd.GeoDataFrame(geometry=gpd.points_from_xy(*np.transpose(xy)), crs=crs)


def pairs(graph):
    return {pair for pair, weight in graph.adjacency.items() if weight}


def gal(graph, ids, header="9"):
    lines = [header]
    for unit, others in graph.neighbors.items():
        lines += [f"{ids[unit]} {len(others)}", " ".join(str(ids[other]) for other in others)]
    return "\r\n".join(lines)


@pytest.mark.parametrize("rook", [True, False])
def test_contiguity_keeps_unsorted_labels_and_islands(grid, rook):
    grid = grid.set_index("code").iloc[[8, 1, 0, 3]]
    ours = build_weights(grid, "Rook" if rook else "queen")
    assert ours == Graph.build_contiguity(grid, rook=rook)
    assert ours.unique_ids.tolist() == grid.index.tolist()
    assert ours.isolates.tolist() == ["09"]
    np.testing.assert_array_equal(ours.lag(grid["value"]), [0, 1, 6, 1] if rook else [0, 5, 6, 3])


def test_distances_agree_with_libpysal():
    cloud = points(np.random.default_rng(1).uniform(0, 100, (200, 2)))
    assert pairs(build_weights(cloud, "knn:5")) == pairs(Graph.build_knn(cloud, 5))
    assert pairs(build_weights(cloud, "band:9")) == pairs(Graph.build_distance_band(cloud, 9))


def test_smallest_band():
    line = points([(0, 0), (0.1, 0), (0.3, 0), (0.7, 0)])
    assert build_weights(line, "band").cardinalities.tolist() == [2, 2, 3, 1]


def test_ties_and_coincident_points_ignore_row_order():
    cloud = points([(x, y) for x in range(4) for y in range(4)] + [(1, 1)] * 3)
    with pytest.warns(cp.InputWarning) as caught:
        found = [
            pairs(build_weights(cloud.sample(frac=1, random_state=s), "knn:2")) for s in (1, 2)
        ]
    assert found[0] == found[1]
    assert {other for unit, other in found[0] if unit == 5} == {16, 17, 18}
    assert "4 units are at coincident points" in str(caught[0].message)
    assert "tie" in str(caught[1].message)


@pytest.mark.parametrize("crs", [4326, 3857])
@pytest.mark.parametrize("meridian", [15, 180])
def test_degrees_are_projected(crs, meridian):
    rng = np.random.default_rng(2)
    lon, lat = (meridian + rng.uniform(-1, 1, 40) + 180) % 360 - 180, rng.uniform(69, 70, 40)
    i, j = np.indices((40, 40)).reshape(2, -1)
    meters = pyproj.Geod(ellps="WGS84").inv(lon[i], lat[i], lon[j], lat[j])[2]
    near = (meters <= 20_000) & (i != j)
    with pytest.warns(cp.InputWarning, match="projected"):
        graph = build_weights(points(np.c_[lon, lat], 4326).to_crs(crs), "band:20000")
    assert pairs(graph) == set(zip(i[near], j[near], strict=True))


def test_a_world_map_warns_of_distortion():
    world = points([(0, 0), (80, 10), (-80, 5), (10, 60), (20, -50)], 4326)
    with pytest.warns(cp.InputWarning, match="too long"):
        build_weights(world, "knn:1")


@pytest.mark.parametrize("rule", ["band:10", "knn:5000"])
def test_too_many_pairs(rule):
    with pytest.raises(cp.InputError, match="5,000,000 pairs"):
        build_weights(points(np.random.default_rng(3).random((100_000, 2))), rule)


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        *[(rule, "takes queen") for rule in ("bishop", "knn", "knn:0", "knn:2.5", "queen:2")],
        *[(rule, "positive number") for rule in ("band:", "band:-1", "band:nan", "band:5km")],
        ("knn:8", "at least 10 units"),
        ("band:5", "1,000 m"),
        ("absent.gal", "no file"),
    ],
)
def test_bad_rules(grid, rule, said):
    with pytest.raises(cp.InputError, match=said):
        build_weights(grid, rule)


def test_contiguity_with_a_stray_point_and_a_collection(grid):
    whole = pairs(build_weights(grid, "rook"))
    collection = shapely.GeometryCollection([grid.geometry[4], shapely.Point(0, 0)])
    grid.loc[[1, 4], "geometry"] = [shapely.Point(1500, 500), collection]
    assert pairs(build_weights(grid, "rook")) == {pair for pair in whole if 1 not in pair}


def test_contiguity_needs_polygons(grid):
    with pytest.raises(cp.InputError, match="knn"):
        build_weights(grid.set_geometry(grid.centroid), "queen")


@pytest.mark.parametrize("first", [0, 1])
def test_gal_by_row_number(grid, save, first):
    rook = build_weights(grid, "rook")
    path = save(gal(rook, range(first, 10)), "w.gal")
    assert pairs(build_weights(grid[["geometry"]], path)) == pairs(rook)


def test_gal_by_id(grid, save):
    rook, shuffled = build_weights(grid, "rook"), grid.sample(frac=1, random_state=1)
    shuffled["rank"] = range(1, 10)
    declared = save(gal(rook, grid["value"], "0 9 grid CODE"), "declared.gal")
    assert pairs(build_weights(shuffled, declared)) == pairs(rook)
    bare = save(gal(rook, grid["value"]), "bare.gal")
    assert pairs(build_weights(shuffled, bare, id_column="code")) == pairs(rook)
    with pytest.raises(cp.InputError, match="--id-column"):
        build_weights(shuffled, bare)
    with pytest.warns(cp.InputWarning, match="1 unit .* '5'"):
        part = build_weights(grid.drop(index=4), declared)
    assert pairs(part) == {pair for pair in pairs(rook) if 4 not in pair}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "well-formed"),
        ("2\na 1\nb\nb 3\na", "well-formed"),
        ("3\na 1\nb\nb 1\na", "announces 3"),
        ("2\na 1\nb\nb 1\nc", "no entry: 'c'"),
        ("2\na 1\nb\nb 1\na", "match neither"),
    ],
)
def test_bad_gal(grid, save, content, said):
    with pytest.raises(cp.InputError, match=said):
        build_weights(grid, save(content, "w.gal"))
