"""The book's figures.

Every function takes ``ax=`` and returns it, and none calls ``show``. Those that draw several
maps take and return several axes. Where a function takes a GeoDataFrame, `y` may name a column.
"""

from companion.plots.graphs import joins, neighbor_graph
from companion.plots.inference import correlogram, reference_distribution, weights_sweep
from companion.plots.maps import choropleth, compare_maps, lineup, value_and_lag
from companion.plots.scatter import moran_plot
from companion.plots.style import use_style

__all__ = [
    "choropleth",
    "compare_maps",
    "correlogram",
    "joins",
    "lineup",
    "moran_plot",
    "neighbor_graph",
    "reference_distribution",
    "use_style",
    "value_and_lag",
    "weights_sweep",
]
