"""The values' side of Γ: the similarities a_ij, described without an n × n array."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from companion.inference.moments import Margins
from companion.inputs.values import median_value


@dataclass(frozen=True)
class Term:
    """The part p·v_i·v_j + l·(v_i + v_j) + q·(v_i² + v_j²) of a similarity."""

    v: np.ndarray
    #: (p, l, q), the multipliers of the three sums in `Links.sums`.
    multipliers: tuple[float, float, float]


@dataclass(frozen=True)
class Similarity:
    """A symmetric a_ij, equal to a constant plus its terms.

    No shuffle changes the constant, so tests leave it out and lose no precision to it.
    """

    #: a_ij for arrays of units i and j.
    between: Callable[[np.ndarray, np.ndarray], np.ndarray]
    constant: float
    terms: tuple[Term, ...]
    #: Of the terms alone.
    margins: Margins


def sum_of_others(x: np.ndarray) -> np.ndarray:
    """For each i, the sum of x_j over j ≠ i."""
    others = x.sum() - x
    # Subtracting a value that dwarfs the rest would leave only rounding error.
    largest = np.abs(x).argmax()
    others[largest] = x[:largest].sum() + x[largest + 1 :].sum()
    return others


def _expand(
    between: Callable[[np.ndarray, np.ndarray], np.ndarray], constant: float, term: Term
) -> Similarity:
    v, (p, l, q), n = term.v, term.multipliers, len(term.v)
    squares = v * v
    products = v * sum_of_others(v)
    remainder = Margins.of(products, float((squares * sum_of_others(squares)).sum())).pairs
    # Parts of the form f_i + f_j move the row totals, and leave the remainder alone.
    f = l * v + q * squares
    rows = p * products + (n - 2) * f
    mean = (p * products.sum() / (n - 1) + 2 * f.sum()) / n
    margins = Margins(float(mean), float(np.square(rows - rows.sum() / n).sum()), p**2 * remainder)
    return Similarity(between, constant, (term,), margins)


def product(x: np.ndarray) -> Similarity:
    """a_ij = x_i x_j: the similarity of I, G, BB and WW."""
    m = float(median_value(x))  # x_i x_j = m² + m (v_i + v_j) + v_i v_j, where v = x − m
    return _expand(lambda i, j: x[i] * x[j], m * m, Term(x - m, (1, m, 0)))


def squared_difference(x: np.ndarray) -> Similarity:
    """a_ij = (x_i − x_j)²: the similarity of C and BW."""
    term = Term(x - median_value(x), (-2, 0, 1))
    return _expand(lambda i, j: (x[i] - x[j]) ** 2, 0, term)


def one_of_each(first: np.ndarray, second: np.ndarray) -> Similarity:
    """a_ij = 1 if one unit is in each of two categories, given as 0/1 arrays."""
    # The joins within their union, less the joins within each.
    terms = (Term(first + second, (1, 0, 0)), Term(first, (-1, 0, 0)), Term(second, (-1, 0, 0)))
    rows = first * second.sum() + second * first.sum()
    return Similarity(
        lambda i, j: first[i] * second[j] + second[i] * first[j],
        0,
        terms,
        Margins.of(rows, float(rows.sum())),
    )


def different(codes: np.ndarray) -> Similarity:
    """a_ij = 1 if the two units are in different categories."""
    sizes = np.bincount(codes)
    terms = tuple(Term((codes == k).astype(float), (-1, 0, 0)) for k in range(len(sizes)))
    alike = sizes[codes] - 1.0
    margins = Margins.of(-alike, float(alike.sum()))
    return Similarity(lambda i, j: codes[i] != codes[j], 1, terms, margins)
