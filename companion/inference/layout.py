"""The links, laid out for the kernel to add up quickly."""

from typing import NamedTuple

import numpy as np

from companion.inputs.values import median_value

#: A run any shorter than this is quicker taken link by link.
SHORTEST_RUN = 16


class Layout(NamedTuple):
    """Every link is in one run, or is loose.

    A run is a stretch of links (i, j), (i + 1, j + 1), ... of one weight. Its sum is a dot product
    of two slices, which takes a fraction of the time of looking each value up. The links of a
    raster are nearly all in runs; those of an irregular map are loose.
    """

    #: A row for each run: its first i, its first j, and its length.
    runs: np.ndarray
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


def lay_out(i: np.ndarray, j: np.ndarray, weights: np.ndarray, degrees: np.ndarray) -> Layout:
    """Find the runs among links that are given in order of i."""
    i, j = i.astype(np.uint32), j.astype(np.uint32)
    # Sorted by j − i, the links of a run fall next to each other. Sixteen bits sort in linear
    # time, and a clash between two differences can only cut a run short.
    order = np.argsort((j - i).astype(np.uint16), kind="stable")
    a, b, w = i.take(order), j.take(order), weights.take(order)
    follows = (a[1:] == a[:-1] + 1) & (b[1:] == b[:-1] + 1) & (w[1:] == w[:-1])
    edges = np.flatnonzero(np.concatenate([[True], ~follows, [True]]))
    lengths = edges[1:] - edges[:-1]
    long = lengths >= SHORTEST_RUN

    # Both kinds go back into order of i, which keeps the values they read in the processor's cache.
    heads = order[edges[:-1][long]]
    runs = np.column_stack([i[heads], j[heads], lengths[long].astype(np.uint32)])[np.argsort(heads)]
    loose = np.sort(order[np.repeat(~long, lengths)])
    degree = float(median_value(degrees))
    unusual = np.flatnonzero(degrees != degree).astype(np.uint32)
    return Layout(
        runs,
        weights[np.sort(heads)],
        i[loose],
        j[loose],
        weights[loose],
        degree,
        unusual,
        degrees[unusual] - degree,
    )
