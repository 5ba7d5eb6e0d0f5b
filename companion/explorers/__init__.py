"""Interactive figures that run in the page, with no kernel and no network.

End a notebook cell with a call, and the explorer that it returns displays itself.
"""

from companion.explorers.grid import paint_grid
from companion.explorers.maps import lineup, shuffle_map

__all__ = ["lineup", "paint_grid", "shuffle_map"]
