"""Draw the report's figures as PNG images that the page can embed."""

import base64
import io
import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np

import companion as cp
from companion.report.analysis import Analysis
from companion.tables.geometry import distorts_distance, flatten

DPI = 170


class Image(NamedTuple):
    """A PNG in base 64, and its size in pixels."""

    data: str
    width: int
    height: int


def draw_all(analysis: Analysis) -> dict[str, Any]:
    """Return the maps, the Moran plot, and a reference distribution for each main test."""
    # Matplotlib's font covers Latin, Greek and Cyrillic. The page's own text has the full name.
    legible = re.fullmatch(r"[ -~\xa1-\u04ff]{1,28}", str(analysis.column))
    label = analysis.column if legible else "Value"
    tests = {
        name: result
        for name, result in analysis.results.items()
        if result.permutation and name not in ("BB joins", "WW joins")
    }
    with plt.rc_context(), plt.ioff(), warnings.catch_warnings(action="ignore"):
        cp.plots.use_style()
        scatter = partial(cp.plots.moran_plot, analysis.y, analysis.links, label=label)
        return {
            **_maps(analysis, label),
            "scatter": _render(scatter, 4.8, 4.2),
            "references": {
                name: _render(partial(cp.plots.reference_distribution, result), 4.6, 2.9)
                for name, result in tests.items()
            },
        }


def _maps(analysis: Analysis, label: str) -> dict[str, Image | None]:
    """Draw the value and its lag for a page, and again one above the other for a phone."""
    shapes, y = analysis.shapes, analysis.y
    if distorts_distance(shapes.crs):
        flat, stretch = flatten(shapes.geometry)
        shapes = shapes.set_geometry(flat) if stretch < 0.1 else shapes
    lag, with_neighbors = cp.spatial_lag(y, analysis.links), analysis.neighbor_counts > 0
    maps = {"Value": y, "Spatial lag": np.where(with_neighbors, lag, np.nan)}
    # Quantiles of a variable with few values, or mostly one, would leave a single class.
    few = y.quantile(np.linspace(0, 1, 6)).nunique() < 4
    bins = np.linspace(y.min(), y.max(), 6)[1:-1].tolist() if few else None
    all_points = (shapes.geom_type == "Point").all()

    def draw(ax: np.ndarray) -> None:
        for panel in cp.plots.compare_maps(shapes, maps, label=label, bins=bins, ax=list(ax)):
            if all_points:  # the size of a polygon's patch would rescale the polygon itself
                plt.setp(panel.collections, sizes=[np.clip(6000 / len(y), 1, 60)])

    west, south, east, north = shapes.total_bounds
    tallness = float(np.clip((north - south) / ((east - west) or 1), 0.15, 1.5))
    if tallness < 0.55:
        page = _render(draw, 7, 2 * 6.4 * tallness + 1.4, rows=2)
    else:
        page = _render(draw, 7, 3.4 * tallness + 1.1, columns=2)
    if tallness > 1.2 or len(y) > 5000:  # too tall to stack, or too slow to draw twice
        return {"maps": page, "narrow_maps": None}
    return {"maps": page, "narrow_maps": _render(draw, 4.6, 2 * 4.2 * tallness + 1.4, rows=2)}


def _render(
    draw: Callable[..., object], width: float, height: float, rows: int = 1, columns: int = 1
) -> Image:
    figure = plt.Figure(figsize=(width, height), layout="constrained")
    draw(ax=figure.subplots(rows, columns))
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=DPI, metadata={"Software": None})
    return Image(base64.b64encode(png.getvalue()).decode(), int(width * DPI), int(height * DPI))
