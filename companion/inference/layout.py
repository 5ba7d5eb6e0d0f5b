"""The links, laid out for the kernel to add up quickly."""

from typing import NamedTuple

import numpy as np

from companion.inference.compiling import compiled
from companion.inference.kernel import BUNDLE
from companion.inputs.values import median_value

#: A run any shorter than this is quicker taken link by link.
SHORTEST_RUN = 12


class Layout(NamedTuple):
    """Every link is in a run, or is loose.

    A run is a stretch of units in which each repeats the links of the one before, moved along by
    one. Its sum reads the values in order, which takes a fraction of the time of looking each one
    up. The links of a raster are nearly all in runs; those of an irregular map are loose.
    """

    #: A row for each bundle of a run: the run's length, its first unit, and that unit's neighbors.
    runs: np.ndarray
    #: The weights of those neighbors. Zeros fill up a bundle that is short of links.
    run_weights: np.ndarray
    #: The loose links.
    i: np.ndarray
    j: np.ndarray
    weights: np.ndarray
    #: The median degree, the units whose degree differs from it, and by how much.
    degree: float
    unusual: np.ndarray
    excess: np.ndarray

    def fixed_sums(self, v: np.ndarray) -> np.ndarray:
        """The median degree's part of `Links.sums`. The kernel skips it: no shuffle moves it."""
        return self.degree * np.array([0, v.sum(), (v * v).sum()])


@compiled()
def repeats(counts: np.ndarray, j: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    """Mark in `out` each unit that repeats the links of the one before, given how many each has."""
    first = counts[0]
    for unit in range(1, len(counts)):
        count = counts[unit]
        same = count == counts[unit - 1]
        for k in range(first, first + count):
            same = same and j[k] == j[k - count] + 1 and weights[k] == weights[k - count]
        out[unit] = same
        first += count


def lay_out(i: np.ndarray, j: np.ndarray, weights: np.ndarray, degrees: np.ndarray) -> Layout:
    """Find the runs among links that are given in order of i."""
    n = len(degrees)
    counts, repeating = np.bincount(i, minlength=n), np.zeros(n, bool)
    repeats(counts, j, weights, repeating)
    heads = np.flatnonzero(~repeating)
    lengths = np.diff(heads, append=n)
    long = lengths >= SHORTEST_RUN
    loose = np.flatnonzero(np.repeat(~long, lengths * counts[heads]))

    # Cut the links of each run's first unit into bundles.
    heads, lengths = heads[long], lengths[long]
    run, bundle = _number_off(-(-counts[heads] // BUNDLE))
    slots = BUNDLE * bundle[:, None] + np.arange(BUNDLE)
    filled = slots < counts[heads[run], None]
    links = i.searchsorted(heads[run])[:, None] + slots * filled

    degree = float(median_value(degrees))
    unusual = np.flatnonzero(degrees != degree)
    return Layout(
        np.column_stack([lengths[run], heads[run], j[links]]).astype(np.uint64),
        weights[links] * filled,
        i[loose].astype(np.uint32),
        j[loose].astype(np.uint32),
        weights[loose],
        degree,
        unusual.astype(np.uint32),
        degrees[unusual] - degree,
    )


def _number_off(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For groups of these sizes, each member's group and its place within it."""
    group = np.repeat(np.arange(len(sizes)), sizes)
    return group, np.arange(len(group)) - group.searchsorted(group)
