"""Statistics against what chance would give."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from companion.errors import InputError, check_choice
from companion.inference.printing import number
from companion.inference.results import Result
from companion.plots.style import BLUE, GRAY, INK, RED, axes_or_new, plain

FILL = "#9dbfd9"


def _legend_above(ax: Axes) -> None:
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, columnspacing=1)


def _bin_edges(draws: np.ndarray) -> np.ndarray:
    """Bins that hold equally many possible values, so that counts do not look like a comb."""
    values = np.unique(draws.round(12))
    step = np.diff(values).min() if len(values) > 1 else 1.0
    steps = (values - values[0]) / step
    if steps[-1] > 2000 or not np.allclose(steps, steps.round(), atol=1e-3, rtol=0):
        return np.histogram_bin_edges(draws, 40)
    width = step * np.ceil((steps[-1] + 0.5) / 60)
    return np.arange(values[0] - step / 2, values[-1] + width, width)


def reference_distribution(result: Result, *, normal: bool = False, ax: Axes | None = None) -> Axes:
    """Draw the statistic of the rearranged maps as a histogram, and mark the observed value.

    ``normal=True`` adds the normal curve with the randomization mean and variance.

    Examples
    --------
    >>> import companion as cp
    >>> from libpysal.weights import lat2W
    >>> reference_distribution(cp.moran(range(9), lat2W(3, 3), rng=0)).get_xlabel()
    "Moran's I"
    """
    if not isinstance(result, Result):
        raise InputError("Pass one statistic's result. For join counts, pick .bb, .ww or .bw.")
    if result.permutation is None:
        raise InputError("This result has no shuffles to draw. Compute it with permutations=999.")
    draws, ax = result.permutation.null_distribution, axes_or_new(ax, height=3.2)
    edges = _bin_edges(draws)
    kind = "arrangements" if result.permutation.exact else "shuffles"
    label = f"{len(draws):,} {kind}"
    # Far from the observed value the bars are hairlines, which white edges would erase.
    cramped = abs(result.statistic - draws.mean()) > 3 * (edges[-1] - edges[0])
    edge = FILL if cramped else "white"
    ax.hist(draws, edges.tolist(), color=FILL, edgecolor=edge, linewidth=0.3, label=label)
    if normal and result.randomization.variance > 0:
        sd = np.sqrt(result.randomization.variance)
        z = np.linspace(-4, 4, 200)
        height = (
            len(draws) * (edges[1] - edges[0]) * np.exp(-(z**2) / 2) / (sd * np.sqrt(2 * np.pi))
        )
        ax.plot(result.expected + sd * z, height, color=INK, linewidth=1.2, label="normal curve")
    observed = number(result.statistic).replace("-", "−")
    ax.axvline(result.statistic, color=RED, linewidth=2, label=f"observed: {observed}")
    ax.set(xlabel=plain(result.name), ylabel="Number of maps")
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    _legend_above(ax)
    return ax


def correlogram(table: pd.DataFrame, *, xlabel: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw the table from :func:`~companion.correlogram` or its distance version.

    Examples
    --------
    >>> import companion as cp
    >>> from libpysal.weights import lat2W
    >>> ax = correlogram(cp.correlogram(range(25), lat2W(5, 5), 4, rng=0))
    """
    ax, by_order = axes_or_new(ax), table.index.name == "order"
    if table.low.notna().any():
        label = f"middle {table.attrs.get('level', 0.95) * 100:g}% of shuffles"
        ax.fill_between(table.index, table.low, table.high, color="#dcdcdc", label=label)
    ax.plot(table.index, table.expected, color=GRAY, linestyle="--", label="expected")
    ax.plot(table.index, table.statistic, color=BLUE, marker="o", label="observed")
    ax.set_xlabel(xlabel or ("Steps apart" if by_order else "Distance apart"))
    ax.set_ylabel(plain(table.attrs.get("statistic", "Statistic")))
    if by_order:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    _legend_above(ax)
    return ax


def weights_sweep(table: pd.DataFrame, *, value: str = "z", ax: Axes | None = None) -> Axes:
    """Draw one column of the table from :func:`~companion.sweep_weights`, a dot for each row.

    Examples
    --------
    >>> import companion as cp
    >>> from libpysal.weights import lat2W
    >>> graphs = {"rook": lat2W(3, 3), "queen": lat2W(3, 3, rook=False)}
    >>> ax = weights_sweep(cp.sweep_weights(range(9), graphs, permutations=0))
    """
    check_choice("value", value, ("z", "statistic"))
    ax, rows = axes_or_new(ax, height=1 + 0.3 * len(table)), np.arange(len(table))
    name = plain(table.attrs.get("statistic", "the statistic"))
    ax.hlines(rows, 0 if value == "z" else table.expected, table[value], color=GRAY, linewidth=1)
    ax.plot(table[value], rows, "o", color=BLUE)
    if value == "z":
        ax.axvline(0, color=GRAY, linewidth=0.8)
    ax.set_yticks(rows, [plain(label) for label in table.index])
    ax.set_ylim(len(table) - 0.5, -0.5)
    ax.set_xlabel(f"z-score of {name}" if value == "z" else name)
    return ax
