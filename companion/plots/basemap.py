"""Web tiles behind a map, when they can be had."""

from typing import Any

from matplotlib.axes import Axes

from companion import network
from companion.plots.style import INK


def add_basemap(ax: Axes, crs: Any, source: Any) -> bool:
    """Draw tiles under the map and return True, or note on the map why there are none."""
    reason = _try_tiles(ax, crs, None if source is True else source)
    if reason:
        ax.text(0, 0, f"No basemap: {reason}", transform=ax.transAxes, fontsize=9, color=INK)
    return not reason


def _try_tiles(ax: Axes, crs: Any, source: Any) -> str | None:
    if crs is None:
        return "the map has no CRS"
    if network.offline():
        return "offline"
    try:
        import contextily
    except ImportError:
        return "contextily is not installed"
    try:
        contextily.add_basemap(ax, crs=crs, source=source, timeout=network.TIMEOUT, zorder=0)
    except (OSError, ValueError):
        return "the tiles could not be fetched"
    return None
