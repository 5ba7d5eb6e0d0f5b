"""The explorer of a grid that the reader paints."""

from numbers import Integral

import numpy as np

from companion.errors import InputError, check_choice
from companion.explorers.page import Explorer


def paint_grid(size: int = 6, pattern: str = "halves") -> Explorer:
    """Paint a grid black and white, and watch the lag, the joins, I, C, G and the Moran plot.

    The lag, I and C use row-standardized weights; G and the join counts use binary weights.

    Parameters
    ----------
    size : int
        Cells along each side, from 3 to 10.
    pattern : {"halves", "checkerboard", "stripes", "hot spot", "blank"}
        What the grid shows at first.

    Returns
    -------
    Explorer
        Displays itself in a notebook and in the built book.

    Examples
    --------
    >>> import companion as cp
    >>> cp.explorers.paint_grid(4, "checkerboard")
    <Explorer: paint a 4 by 4 grid, starting from checkerboard>
    """
    if not isinstance(size, Integral) or not 3 <= size <= 10:
        raise InputError(f"size must be a whole number from 3 to 10, not {size!r}.")
    row, column = np.divmod(np.arange(size * size), size)
    from_center = np.hypot(row - (size - 1) / 2, column - (size - 1) / 2)
    masks = {
        "halves": column < size // 2,
        "checkerboard": (row + column) % 2 == 0,
        "stripes": column % 2 == 0,
        "hot spot": from_center <= size / 3,
        "blank": np.zeros(size * size),
    }
    check_choice("pattern", pattern, masks)
    patterns = {name: mask.astype(int).tolist() for name, mask in masks.items()}
    return Explorer(
        "paint-grid",
        f"paint a {size} by {size} grid, starting from {pattern}",
        {"size": int(size), "pattern": pattern, "patterns": patterns},
    )
