"""A compiled short cut to `Links.of`, for large maps whose links all run both ways."""

import numpy as np
from scipy import sparse

from companion.inference.compiling import compiled


def fold_mutual(matrix: sparse.csr_array, unit: float) -> tuple[np.ndarray, ...] | None:
    """The i, j, weights and degrees of `Links`, or None if some link has no link back."""
    if matrix.nnz % 2:
        return None
    n, pairs = matrix.shape[0], matrix.nnz // 2
    folded = np.empty(pairs, np.intp), np.empty(pairs, np.intp), np.empty(pairs), np.zeros(n)
    waiting = np.zeros(n, np.intp)
    mutual = _fold(matrix.indptr, matrix.indices, matrix.data, unit, waiting, *folded)
    return folded if mutual else None


@compiled()
def _fold(
    indptr: np.ndarray,
    indices: np.ndarray,
    data: np.ndarray,
    unit: float,
    waiting: np.ndarray,
    i: np.ndarray,
    j: np.ndarray,
    weights: np.ndarray,
    degrees: np.ndarray,
) -> bool:
    # Each link to a later unit opens a pair, and the link back closes it. Rows come in order, so
    # a unit's pairs close in the order that they opened. `waiting` holds each unit's next one.
    opened = 0
    for row in range(len(degrees)):
        waiting[row] = opened
        for k in range(indptr[row], indptr[row + 1]):
            other = indices[k]
            if other > row:
                if opened == len(weights):
                    return False
                i[opened], j[opened], weights[opened] = row, other, data[k]
                opened += 1
            else:
                pair = waiting[other]
                if pair >= opened or i[pair] != other or j[pair] != row:
                    return False
                weights[pair] = (weights[pair] + data[k]) / unit
                waiting[other] += 1
    for pair in range(len(weights)):
        degrees[i[pair]] += weights[pair]
        degrees[j[pair]] += weights[pair]
    return True
