"""The statistics from their definitions, in rational arithmetic, and small maps to try them on."""

from fractions import Fraction
from itertools import permutations, product
from math import prod

import numpy as np
from scipy import sparse

import companion as cp


def lattice(rows, cols=None, queen=False):
    """Binary contiguity of a grid, as a sparse matrix."""
    cols = cols or rows
    down, across = (sparse.eye_array(k, k=1) + sparse.eye_array(k, k=-1) for k in (rows, cols))
    w = sparse.kron(down, sparse.eye_array(cols)) + sparse.kron(sparse.eye_array(rows), across)
    w = sparse.csr_array(w + sparse.kron(down, across) if queen else w)
    w.eliminate_zeros()
    return w


def graph(n, links):
    w = np.zeros((n, n), dtype=int)
    for i, j, weight in links:
        w[i, j] = weight
    return w


GRAPHS = {
    "path": lattice(1, 6).toarray().astype(int),
    "four units": graph(4, [(0, 1, 1), (1, 0, 1), (1, 2, 2), (2, 3, 1), (3, 1, 5)]),
    "asymmetric": graph(
        6, [(0, 1, 3), (1, 0, 1), (1, 2, 2), (2, 4, 1), (3, 0, 7), (3, 5, 1), (4, 3, 2), (5, 2, 4)]
    ),
    "islands": graph(6, [(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 1, 1), (2, 3, 2), (0, 3, 1)]),
}

#: Each statistic by its name in `derivations.moments`, as a function that returns one Result.
TESTS = {
    "moran": cp.moran,
    "geary": cp.geary,
    "getis_ord_g": cp.getis_ord_g,
    "bb": lambda y, w, **options: cp.join_counts(y, w, **options).bb,
    "ww": lambda y, w, **options: cp.join_counts(y, w, **options).ww,
    "bw": lambda y, w, **options: cp.join_counts(y, w, **options).bw,
}
JOINS = ("bb", "ww", "bw")


def links_of(w, transform):
    """The transformed weights as (i, j, fraction)."""
    rows = (w.toarray() if sparse.issparse(w) else w).tolist()
    rule = {
        "o": lambda x, row: Fraction(x),
        "b": lambda x, row: Fraction(1),
        "r": lambda x, row: Fraction(x) / sum(map(Fraction, row)),
    }[transform]
    return [(i, j, rule(x, row)) for i, row in enumerate(rows) for j, x in enumerate(row) if x]


def gamma(a, y, links):
    return sum(weight * a(y[i], y[j]) for i, j, weight in links)


def definition(name, values, links):
    """A function from an arrangement of `values` to its statistic."""
    n, S0, total = len(values), sum(weight for *_, weight in links), sum(values)
    mean = Fraction(total) / n
    squares = sum((v - mean) ** 2 for v in values)
    a, top, bottom = {
        "moran": (lambda u, v: (u - mean) * (v - mean), n, S0 * squares),
        "geary": (lambda u, v: (u - v) ** 2, n - 1, 2 * S0 * squares),
        "getis_ord_g": (lambda u, v: u * v, 1, total**2 - sum(v * v for v in values)),
        "bb": (lambda u, v: u == v == 1, 1, 2),
        "ww": (lambda u, v: u == v == 0, 1, 2),
        "bw": (lambda u, v: u != v, 1, 2),
    }[name]
    return lambda y: gamma(a, y, links) * top / bottom


def arrangements(values):
    """Each distinct ordering. They are equally likely under randomization."""
    if len(set(values)) > 2:
        return sorted(set(permutations(values)))
    every = product(sorted(set(values)), repeat=len(values))
    return [y for y in every if y.count(values[0]) == list(values).count(values[0])]


def mean_and_variance(outcomes, chances=None):
    chances = chances or [Fraction(1, len(outcomes))] * len(outcomes)
    mean = sum(p * x for p, x in zip(chances, outcomes, strict=True))
    return mean, sum(p * (x - mean) ** 2 for p, x in zip(chances, outcomes, strict=True))


def free_moments(measure, n, chance):
    """Over every coloring, when each unit takes label k with chance[k]."""
    maps = list(product(chance, repeat=n))
    return mean_and_variance([measure(y) for y in maps], [prod(chance[k] for k in y) for y in maps])


def exact_pvalue(observed, outcomes, alternative):
    lower = Fraction(sum(x <= observed for x in outcomes), len(outcomes))
    upper = Fraction(sum(x >= observed for x in outcomes), len(outcomes))
    return {"less": lower, "greater": upper}.get(alternative, min(1, 2 * min(lower, upper)))


def weight_sums(n, links):
    w = np.full((n, n), Fraction(0))
    for i, j, weight in links:
        w[i, j] = weight
    both = w + w.T
    return {"n": n, "S0": w.sum(), "S1": (both**2).sum() / 2, "S2": (both.sum(axis=1) ** 2).sum()}
