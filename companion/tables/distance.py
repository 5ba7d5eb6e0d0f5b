"""Neighbors by distance, in a way that no order of the rows can change."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from companion.errors import InputError

MAX_PAIRS = 5_000_000


def nearest(points: np.ndarray, k: int) -> sparse.csr_array:
    """Link each point to its k nearest, and to every other that is as near as the kth."""
    if k > len(points) - 2:
        raise InputError(
            f"knn:{k} needs at least {k + 2} units, so that not all are neighbors of all. "
            f"The map has {len(points)}."
        )
    _refuse_dense(len(points) * k // 2, f"knn:{k}", "Choose a smaller k.")
    tree = KDTree(points)
    reach = tree.query(points, k=[k + 1])[0][:, 0] + _rounding(points)
    sizes = tree.query_ball_point(points, reach, return_length=True)
    _refuse_dense((sizes.sum() - len(points)) // 2, f"knn:{k}", "Combine the coincident points.")
    focal = np.repeat(np.arange(len(points)), sizes)
    neighbor = np.concatenate(tree.query_ball_point(points, reach))
    return _links(focal[focal != neighbor], neighbor[focal != neighbor], len(points))


def smallest_band(points: np.ndarray) -> float:
    """Return the smallest distance within which every point has a neighbor."""
    return float(KDTree(points).query(points, k=[2])[0].max())


def within(points: np.ndarray, distance: float) -> sparse.csr_array:
    """Link the points that are at most `distance` apart."""
    tree, reach = KDTree(points), distance + _rounding(points)
    # Counting in blocks stops as soon as the limit is passed, long before any pair is stored.
    ends = 0
    for block in np.array_split(points, -(-len(points) // 2000)):
        ends += tree.count_neighbors(KDTree(block), reach) - len(block)
        _refuse_dense(ends // 2, f"A band of {distance:,.6g}", "Choose a shorter one, or knn:K.")
    first, second = tree.query_pairs(reach, output_type="ndarray").T
    return _links(np.r_[first, second], np.r_[second, first], len(points))


def _rounding(points: np.ndarray) -> float:
    """How far apart two equal distances can come out, given the size of the coordinates."""
    return float(np.abs(points).max()) * 1e-12


def _links(focal: np.ndarray, neighbor: np.ndarray, n: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(focal)), (focal, neighbor)), shape=(n, n))


def _refuse_dense(pairs: int, rule: str, remedy: str) -> None:
    if pairs > MAX_PAIRS:
        raise InputError(f"{rule} would link more than the limit of {MAX_PAIRS:,} pairs. {remedy}")
