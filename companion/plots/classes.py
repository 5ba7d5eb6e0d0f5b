"""Turn values into colors, and say in a legend what the colors mean."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgba, to_rgba_array
from matplotlib.patches import Patch

from companion.errors import InputError, check_count
from companion.inputs.values import as_categories, as_numbers
from companion.legends import limit_labels
from companion.plots.style import BLACK, CATEGORIES, GRAY, WHITE, legend_below, plain

MISSING = "#bdbdbd"


@dataclass(frozen=True)
class Classes:
    """A color for each of some `labels`, or for each interval between some `edges`."""

    colors: np.ndarray
    labels: list[Any] | None
    edges: np.ndarray
    any_missing: bool

    @classmethod
    def fit(
        cls, y: pd.Series, scheme: str, k: int, bins: Sequence[float] | None, cmap: str
    ) -> "Classes":
        known, missing = y.dropna().infer_objects(), bool(y.isna().any())
        if known.empty:
            raise InputError("Every value is missing, so there is nothing to map.")
        if known.dtype.kind not in "iuf" or (bins is None and known.nunique() <= 2):
            ranked = isinstance(y.dtype, pd.CategoricalDtype) and y.dtype.ordered
            labels = y.cat.categories.tolist() if ranked else as_categories(known)[1]
            colors = _ramp(cmap, len(labels)) if ranked else _category_colors(len(labels))
            return cls(colors, labels, np.empty(0), missing)
        values = as_numbers(known)
        inner = _breaks(values, scheme, k) if bins is None else np.unique(bins)
        # Classes that the values do not reach keep their colors, so a midpoint stays neutral.
        first, last = np.searchsorted(inner, [values.min(), values.max()])
        edges = np.array([values.min(), *inner[first:last], values.max()])
        return cls(_ramp(cmap, len(inner) + 1)[first : last + 1], None, edges, missing)

    def paint(self, y: pd.Series) -> np.ndarray:
        """Each unit's color. An interval includes its upper edge, as in mapclassify."""
        known = y.notna().to_numpy()
        colors = np.tile(to_rgba(MISSING), (len(y), 1))
        if self.labels is None:
            codes = np.searchsorted(self.edges[1:-1], y[known].to_numpy(dtype=float))
        else:
            codes = np.array([self.labels.index(value) for value in y[known]], dtype=int)
        colors[known] = self.colors[codes]
        return colors

    def explain(self, axes: Sequence[Axes], label: str) -> None:
        """Add one legend for all these maps."""
        figure = axes[0].figure
        if self.labels is not None:
            keys = list(zip(self.colors, self.labels, strict=True))
            keys += [(MISSING, "no data")] * self.any_missing
            patches = [Patch(facecolor=c, edgecolor=GRAY, label=plain(name)) for c, name in keys]
            if len(axes) == 1:
                legend_below(axes[0], patches, 5 if len(patches) in (5, 9, 10) else 4, plain(label))
            else:
                figure.legend(
                    handles=patches, title=plain(label), loc="outside lower center", ncols=4
                )
            return
        steps = np.arange(len(self.edges))
        scale = ScalarMappable(BoundaryNorm(steps, len(self.colors)), ListedColormap(self.colors))
        shrink = 0.9 if len(axes) == 1 else 0.65
        bar = figure.colorbar(scale, ax=axes, location="bottom", shrink=shrink, aspect=32, pad=0.02)
        # Past 15 digits, edges differ only by rounding, and their labels would run together.
        bar.set_ticks(steps.tolist(), labels=limit_labels(self.edges, most_digits=15))
        bar.set_label(plain(label) + ("; gray: no data" if self.any_missing else ""))


def _ramp(cmap: str, count: int) -> np.ndarray:
    return colormaps[cmap](np.linspace(0.08, 0.92, count))


def _category_colors(count: int) -> np.ndarray:
    if count <= 2:
        return to_rgba_array([WHITE, BLACK])[:count]
    if count <= len(CATEGORIES):
        return to_rgba_array(CATEGORIES[:count])
    return colormaps["viridis"](np.linspace(0, 1, count))


def _breaks(values: np.ndarray, scheme: str, k: int) -> np.ndarray:
    check_count("k", k, least=2)
    if scheme == "quantiles":
        # The same breaks as mapclassify's, without the seconds it spends compiling on import.
        return np.unique(np.quantile(values, np.arange(1, k + 1) / k))[:-1]
    import mapclassify

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # ties merge classes, as the legend shows
        try:
            return np.unique(mapclassify.classify(values, scheme, k=k).bins)[:-1]
        except ValueError as error:
            raise InputError(f"Cannot make {k} classes by {scheme!r}: {error}") from None
