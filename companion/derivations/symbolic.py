"""Derive the moments in SymPy. Only the counting argument for Γ is typed in."""

from collections.abc import Callable
from functools import cache

import sympy as sp
from sympy.polys.polyconfig import using

n, S0, S1, S2, T0, T1, T2 = sp.symbols("n S_0 S_1 S_2 T_0 T_1 T_2")
#: The kurtosis; the number of B units; the chance of B.
b2, nB, p = sp.symbols("b_2 n_B p")
#: m[k] is the sum of the k-th powers of the values.
m = (n, *sp.symbols("m_1:5"))

Pair = Callable[[sp.Expr, sp.Expr], sp.Expr]

SIMILARITIES: dict[str, Pair] = {
    "moran": lambda u, v: u * v,
    "geary": lambda u, v: (u - v) ** 2,
    "getis_ord_g": lambda u, v: u * v,
    "bb": lambda u, v: u * v,
    "ww": lambda u, v: (1 - u) * (1 - v),
    "bw": lambda u, v: (u - v) ** 2,
}


def factor(expression: sp.Expr) -> sp.Expr:
    """SymPy's `factor`, told to try more random points.

    If a polynomial happens to split at all of SymPy's usual three, it hunts for factors that do
    not exist, which can take half a minute.
    """
    with using(EEZ_NUMBER_OF_CONFIGS=12):
        return sp.factor(expression)


def gamma_moments() -> tuple[sp.Expr, sp.Expr]:
    """E[Γ] and E[Γ²] under randomization, from the pairs of links that share 2, 1 or 0 units."""
    two = S1 * T1 / (2 * n * (n - 1))
    one = (S2 - 2 * S1) * (T2 - 2 * T1) / (4 * n * (n - 1) * (n - 2))
    none = (S0**2 + S1 - S2) * (T0**2 + T1 - T2) / (n * (n - 1) * (n - 2) * (n - 3))
    return S0 * T0 / (n * (n - 1)), two + one + none


def _total(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Sum a polynomial over all units: each power of the variable becomes a power sum."""
    return sum(c * m[k] for (k,), c in sp.Poly(expression, variable).terms())


def similarity_sums(similarity: Pair) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """T0, T1 and T2 of a symmetric similarity, in terms of the power sums m_k = Σ y^k.

    Parameters
    ----------
    similarity : callable
        A polynomial in two values, of degree at most 2 when they are equal.

    Examples
    --------
    >>> import companion as cp
    >>> cp.derivations.similarity_sums(lambda u, v: u * v)[0]
    m_1**2 - m_2
    """
    u, v = sp.symbols("u v")

    def row(f: Pair) -> sp.Expr:
        return _total(f(u, v), v) - f(u, u)

    sums = row(similarity), 2 * row(lambda u, v: similarity(u, v) ** 2), (2 * row(similarity)) ** 2
    first, second, third = (sp.expand(_total(term, u)) for term in sums)
    return first, second, third


@cache
def randomization(statistic: str) -> tuple[sp.Expr, sp.Expr]:
    """The mean and the mean square of a statistic over all arrangements."""
    if statistic == "gamma":
        return gamma_moments()
    centered = {m[1]: 0, m[4]: b2 * m[2] ** 2 / n}
    scale, known = {
        "moran": (n / (S0 * m[2]), centered),
        "geary": ((n - 1) / (2 * S0 * m[2]), centered),
        "getis_ord_g": (1 / (m[1] ** 2 - m[2]), {}),
    }.get(statistic, (sp.Rational(1, 2), dict.fromkeys(m[1:], nB)))  # 0 and 1 ignore powers
    sums = dict(zip((T0, T1, T2), similarity_sums(SIMILARITIES[statistic]), strict=True))
    mean, square = (moment.subs(sums).subs(known) for moment in gamma_moments())
    return factor(scale * mean), factor(scale**2 * square)


def normality(statistic: str) -> tuple[sp.Expr, sp.Expr]:
    """The same for independent normal values.

    Given the values, every arrangement is equally likely. The randomization moments are linear
    in the kurtosis, so averaging over the values replaces it by its mean.
    """
    mean, square = randomization(statistic)
    return mean, factor(square.subs(b2, 3 * (n - 1) / (n + 1)))


def free_sampling(statistic: str) -> tuple[sp.Expr, sp.Expr]:
    """The same for a join count, when each unit is B with chance p on its own."""
    a = SIMILARITIES[statistic]

    def average(f: Callable[[int], sp.Expr]) -> sp.Expr:
        return p * f(1) + (1 - p) * f(0)

    mean = average(lambda u: average(lambda v: a(u, v)))
    two = average(lambda u: average(lambda v: a(u, v) ** 2))
    one = average(lambda u: average(lambda v: a(u, v)) ** 2)
    square = S1 * two + (S2 - 2 * S1) * one + (S0**2 + S1 - S2) * mean**2
    return factor(S0 * mean / 2), square / 4
