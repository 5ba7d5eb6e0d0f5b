"""The explorers that shuffle a real map."""

from typing import Any

import geopandas as gpd
import numpy as np

from companion.errors import InputError
from companion.explorers.outlines import outlines
from companion.explorers.page import Explorer
from companion.inference.permutation import generator
from companion.inputs import Values, Weights, prepare
from companion.inputs.values import column
from companion.legends import limit_labels

_MOST_UNITS = 5000  # Every unit is an SVG path that each shuffle repaints.
_MOST_LINKS = 200_000
_SHADES = 5


def shuffle_map(
    gdf: gpd.GeoDataFrame,
    y: Values,
    w: Weights,
    *,
    label: str | None = None,
    rng: int | np.random.Generator | None = None,
    nan_policy: str = "raise",
) -> Explorer:
    """Shuffle a map, and watch the reference distribution of Moran's I and its p-value form.

    Parameters
    ----------
    gdf : GeoDataFrame
        Up to 5,000 polygons or points.
    y : str or array-like
        A column of `gdf`, or one value per row. A Series is aligned by label.
    w : Graph, W or sparse matrix
        Spatial weights, which are row-standardized.
    label : str, optional
        The legend's title; by default the name of `y`.
    rng : int or Generator, optional
        With a seed every reader sees the same shuffles. They are drawn in the browser, so they
        are not those that `moran` draws from that seed.
    nan_policy : {"raise", "omit"}
        With "omit", units without a value are drawn gray and take no part.

    Returns
    -------
    Explorer
        Displays itself in a notebook and in the built book.

    Examples
    --------
    >>> import companion as cp
    >>> from libpysal.graph import Graph
    >>> grid = cp.simulate.grid(4, 4)
    >>> cp.explorers.shuffle_map(grid, range(16), Graph.build_contiguity(grid), label="height")
    <Explorer: shuffle height among 16 units>
    """
    data = _map_data(gdf, y, w, label, rng, nan_policy)
    summary = f"shuffle {data['label']} among {len(data['values'])} units"
    return Explorer("shuffle-map", summary, data)


def lineup(
    gdf: gpd.GeoDataFrame,
    y: Values,
    w: Weights,
    *,
    label: str | None = None,
    rng: int | np.random.Generator | None = None,
    nan_policy: str = "raise",
) -> Explorer:
    """Pick the real map from among eight shuffles, then see the answer and each map's I.

    Parameters
    ----------
    gdf, y, w, label, rng, nan_policy
        As for `shuffle_map`.

    Returns
    -------
    Explorer
        Displays itself in a notebook and in the built book.

    Examples
    --------
    >>> import companion as cp
    >>> from libpysal.graph import Graph
    >>> grid = cp.simulate.grid(4, 4)
    >>> cp.explorers.lineup(grid, range(16), Graph.build_contiguity(grid), label="height")
    <Explorer: find the real map of height among its shuffles>
    """
    data = _map_data(gdf, y, w, label, rng, nan_policy)
    return Explorer("lineup", f"find the real map of {data['label']} among its shuffles", data)


def _map_data(
    gdf: gpd.GeoDataFrame, y: Values, w: Weights, label: str | None, rng: Any, nan_policy: str
) -> dict[str, Any]:
    """Check the input, and return all that the browser needs to draw and shuffle the map."""
    _check_map(gdf)
    series = column(gdf, y)
    sample = prepare(series, w, transform="r", nan_policy=nan_policy)
    sample.require_information()
    if len(gdf) > _MOST_UNITS or sample.weights.nnz > _MOST_LINKS:
        raise InputError(
            f"An explorer holds up to {_MOST_UNITS:,} units and {_MOST_LINKS:,} links, and this "
            f"map has {len(gdf):,} and {sample.weights.nnz:,}. Use companion.plots instead."
        )
    paths, view_box = outlines(gdf.geometry)
    rows, values = sample.positions, sample.values
    shades, legend = _classes(values)

    # The browser row-standardizes again, so equal weights can travel as 1, not as 17 digits.
    links = sample.weights.tocoo()
    relative = links.data / sample.weights.max(axis=1).toarray().ravel()[links.row]
    if label is None:
        label = "value" if series.name is None else series.name
    return {
        "label": str(label),
        "seed": None if rng is None else int(generator(rng).integers(2**53)),
        "values": sample.deviations().tolist(),
        "links": list(zip(links.row.tolist(), links.col.tolist(), relative.tolist(), strict=True)),
        "names": [f"{name}: {value:,.6g}" for name, value in zip(sample.ids, values, strict=True)],
        "shades": shades,
        "legend": legend,
        "paths": [paths[row] for row in rows],
        "omitted": [paths[row] for row in np.setdiff1d(range(len(gdf)), rows)],
        "viewBox": view_box,
    }


def _check_map(gdf: gpd.GeoDataFrame) -> None:
    if not isinstance(gdf, gpd.GeoDataFrame):
        raise InputError(f"gdf must be a GeoDataFrame, not {type(gdf).__name__}.")
    if not gdf.index.is_unique:
        raise InputError("The map's index repeats labels. Give each row its own.")


def _classes(values: np.ndarray) -> tuple[list[int], list[tuple[int, str]]]:
    """Return each unit's shade, by quintile, and the range of values that each shade covers."""
    shares = np.arange(1, _SHADES + 1) / _SHADES
    tops = np.unique(np.quantile(values, shares, method="inverted_cdf"))
    if len(tops) < _SHADES:  # ties have merged quintiles, perhaps into one that shows nothing
        tops = np.unique(np.quantile(np.unique(values), shares, method="inverted_cdf"))
    classes = np.searchsorted(tops, values)
    palette = np.linspace(0, _SHADES - 1, len(tops)).round().astype(int)
    ends = [(values[classes == k].min(), top) for k, top in enumerate(tops)]
    limits = np.unique(ends)
    written = dict(zip(limits, limit_labels(limits), strict=True))
    texts = [" to ".join(written[limit] for limit in np.unique(pair)) for pair in ends]
    return palette[classes].tolist(), list(zip(palette.tolist(), texts, strict=True))
