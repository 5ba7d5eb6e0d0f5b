"""The mean and variance of Γ: the one formula behind every statistic in the book."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Margins:
    """All that the randomization moments need to know about a symmetric matrix.

    Off its diagonal, any such matrix is a constant, plus an effect of the row and of the column,
    plus a remainder that belongs to the pair.
    """

    #: The mean entry.
    mean: float
    #: The sum of squared deviations of the row totals.
    rows: float
    #: The sum of squared remainders.
    pairs: float

    @classmethod
    def of(cls, row_totals: np.ndarray, squares: float) -> "Margins":
        """Summarize a matrix given its row totals and the sum of its squared entries."""
        n, total = len(row_totals), float(row_totals.sum())
        rows = float(np.square(row_totals - total / n).sum())
        pairs = squares - total**2 / (n * (n - 1)) - 2 * rows / (n - 2)
        # A remainder this small is the rounding error of the subtraction.
        return cls(total / (n * (n - 1)), rows, pairs if pairs > 1e-13 * squares else 0.0)


def randomization_variance(n: int, w: Margins, a: Margins) -> float:
    """The variance of Γ over all n! arrangements (Mantel 1967).

    Mantel's E[Γ²] − E[Γ]² is regrouped here as two terms that are never negative, so that no
    digits cancel. A test proves it equal to the form in `companion.derivations`.
    """
    by_row = 4 * w.rows * a.rows / ((n - 1) * (n - 2) ** 2)
    by_pair = 2 * w.pairs * a.pairs / (n * (n - 3))
    return by_row + by_pair


def independent_variance(S1: float, S2: float, same_pair: float, one_shared: float) -> float:
    """The variance of Γ when the values are drawn independently.

    `same_pair` is Var[a_ij] and `one_shared` is Cov[a_ij, a_ik]. Pairs with no unit in common
    are independent, and add nothing.
    """
    return S1 * same_pair + (S2 - 2 * S1) * one_shared
