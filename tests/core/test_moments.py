"""Every moment formula, numeric and symbolic, against enumeration in rational arithmetic."""

from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest
import sympy as sp
from pytest import approx

import companion as cp
from companion.derivations import moments, similarity_sums, symbolic
from companion.inference.moments import Margins, independent_variance, randomization_variance
from tests.core import oracle
from tests.core.oracle import GRAPHS, JOINS, TESTS

pytestmark = pytest.mark.filterwarnings("ignore:Kept:companion.InputWarning")
on_every_graph = pytest.mark.parametrize(
    ("graph", "transform"), [(graph, t) for graph in GRAPHS for t in "ro"]
)


def case(name, graph, transform):
    w = GRAPHS[graph]
    y = ([1, 0, 0, 1, 0, 0] if name in JOINS else [3, 0, 8, 1, 3, 21])[: len(w)]
    return y, w, oracle.links_of(w, transform)


def symbol_values(y, links):
    z = [v - Fraction(sum(y), len(y)) for v in y]
    values = {f"m{k}": sum(v**k for v in y) for k in range(1, 5)}
    values["b2"] = len(y) * sum(v**4 for v in z) / sum(v**2 for v in z) ** 2
    return values | oracle.weight_sums(len(y), links) | {"nB": sum(y), "p": Fraction(1, 3)}


@cache
def lines(name, null):
    return moments(name, null)._lines()


def as_displayed(name, null, values):
    """The mean and variance that a reader gets from the printed lines, k0, k1 and k2 included."""
    (_, mean, _), (_, variance, rest), *ks = lines(name, null)
    variance = variance.xreplace({sp.Symbol(k): value for k, value, _ in ks})
    both = sp.Tuple(mean, variance - (mean**2 if rest else 0))
    return tuple(
        both.xreplace({s: sp.Rational(values[s.name.replace("_", "")]) for s in both.free_symbols})
    )


def assert_formulas(name, null, values, truth):
    truth = tuple(map(sp.Rational, truth))
    assert moments(name, null).evaluate(**values) == truth
    assert as_displayed(name, null, values) == truth


def assert_close(test, truth):
    assert (test.expected, test.variance) == approx(tuple(map(float, truth)), rel=1e-11, abs=1e-15)


@on_every_graph
@pytest.mark.parametrize("name", TESTS)
def test_randomization(name, graph, transform):
    y, w, links = case(name, graph, transform)
    measure = oracle.definition(name, y, links)
    truth = oracle.mean_and_variance([measure(x) for x in oracle.arrangements(y)])
    result = TESTS[name](y, w, transform=transform, permutations=0)
    assert result.statistic == approx(float(measure(y)), abs=1e-13)
    assert_close(result.randomization, truth)
    assert result.randomization.z == approx(float(measure(y) - truth[0]) / float(truth[1]) ** 0.5)
    assert_formulas(name, "randomization", symbol_values(y, links), truth)


@on_every_graph
@pytest.mark.parametrize("name", JOINS)
def test_free_sampling(name, graph, transform):
    y, w, links = case(name, graph, transform)
    p = Fraction(sum(y), len(y))
    measure = oracle.definition(name, y, links)
    truth = oracle.free_moments(measure, len(y), {1: p, 0: 1 - p})
    free = TESTS[name](y, w, transform=transform, permutations=0).free_sampling
    assert_close(free, truth)
    assert free.z == approx(float(measure(y) - truth[0]) / float(truth[1]) ** 0.5)
    assert_formulas(name, "free_sampling", symbol_values(y, links) | {"p": p}, truth)


@on_every_graph
@pytest.mark.parametrize("name", ["moran", "geary"])
def test_normality_by_traces(name, graph, transform):
    # For normal y, a ratio y'Ay / y'My is independent of its denominator, a chi-square with
    # n - 1 degrees of freedom. So each moment of the ratio is a ratio of moments.
    y, w, links = case(name, graph, transform)
    n, values = len(y), symbol_values(y, links)
    form = np.full((n, n), Fraction(0))
    for i, j, weight in links:
        form[i, j] += weight / 2
        form[j, i] += weight / 2
    center = np.eye(n, dtype=int) - np.full((n, n), Fraction(1, n))
    if name == "moran":
        form = center @ form @ center * n / values["S0"]
    else:
        form = (np.diag(form.sum(axis=1)) - form) * (n - 1) / values["S0"]
    mean = form.trace() / (n - 1)
    square = (form.trace() ** 2 + 2 * (form @ form).trace()) / ((n - 1) * (n + 1))
    truth = mean, square - mean**2
    assert_close(TESTS[name](y, w, transform=transform, permutations=0).normality, truth)
    assert_formulas(name, "normality", values, truth)


@pytest.mark.parametrize("graph", ["asymmetric", "islands"])
@pytest.mark.parametrize("labels", ["abacab", "abcdaa", "baaaab"])
def test_several_categories(graph, labels):
    y, links = list(labels), oracle.links_of(GRAPHS[graph], "o")
    counts = cp.category_join_counts(y, GRAPHS[graph], transform="o", permutations="exact")
    chance = {k: Fraction(y.count(k), len(y)) for k in sorted(set(y))}
    rules = [
        (counts[pair], lambda u, v, pair=pair: {u, v} == set(pair))
        for pair in combinations_with_replacement(chance, 2)
    ]
    assert len(rules) == len(counts.pairs)
    for result, rule in [*rules, (counts.different, lambda u, v: u != v)]:

        def measure(x, rule=rule):
            return oracle.gamma(rule, x, links) / 2

        outcomes = [measure(x) for x in oracle.arrangements(y)]
        assert result.statistic == measure(y)
        assert sorted(result.permutation.null_distribution) == sorted(outcomes)
        assert result.pvalue == approx(oracle.exact_pvalue(measure(y), outcomes, "two-sided"))
        assert_close(result.randomization, oracle.mean_and_variance(outcomes))
        if len(chance) < 4:  # 4^6 colorings for each of 11 counts would take seconds
            assert_close(result.free_sampling, oracle.free_moments(measure, len(y), chance))


@pytest.mark.parametrize("graph", GRAPHS)
def test_gamma_with_a_similarity_of_no_special_form(graph):
    n, links = len(GRAPHS[graph]), oracle.links_of(GRAPHS[graph], "o")
    a = np.triu(np.random.default_rng(0).integers(-9, 9, (n, n)), 1)
    a = (a + a.T).tolist()
    outcomes = [oracle.gamma(lambda u, v: a[u][v], x, links) for x in permutations(range(n))]
    T = oracle.weight_sums(n, oracle.links_of(np.array(a), "o"))
    values = oracle.weight_sums(n, links) | {f"T{k}": T[f"S{k}"] for k in range(3)}
    assert_formulas("gamma", "randomization", values, oracle.mean_and_variance(outcomes))


def test_the_regrouped_variance_is_mantels():
    n = symbolic.n

    def margins(total, S1, S2):
        # Of a symmetric matrix, whose squared entries sum to S1 / 2 and row totals to S2 / 4.
        rows = S2 / 4 - total**2 / n
        pairs = S1 / 2 - total**2 / (n * (n - 1)) - 2 * rows / (n - 2)
        return Margins(total / (n * (n - 1)), rows, pairs)

    S, T = (symbolic.S0, symbolic.S1, symbolic.S2), (symbolic.T0, symbolic.T1, symbolic.T2)
    mean, square = symbolic.gamma_moments()
    assert sp.cancel(randomization_variance(n, margins(*S), margins(*T)) - square + mean**2) == 0

    # And those margins are the ones that the code computes.
    w = GRAPHS["asymmetric"]
    sums, half = oracle.weight_sums(6, oracle.links_of(w, "o")), (w + w.T) / 2
    exact = margins(sums["S0"], sums["S1"], sums["S2"])
    numeric = Margins.of(half.sum(axis=1), (half**2).sum())
    assert vars(numeric) == approx({k: float(x.subs(n, 6)) for k, x in vars(exact).items()})


def test_the_independent_variance_is_the_derived_one():
    p, S1, S2 = symbolic.p, symbolic.S1, symbolic.S2
    coded = independent_variance(S1, S2, p**2 - p**4, p**3 - p**4) / 4
    assert sp.expand(coded - moments("bb", "free_sampling").variance) == 0


def test_the_variance_of_g_along_a_path():
    result = cp.getis_ord_g([1, 2, 3, 5, 8, 13, 4], oracle.lattice(1, 7), permutations="exact")
    assert result.randomization.variance == approx(0.00466112, abs=5e-9)
    assert result.permutation.null_distribution.var() == approx(result.randomization.variance)


def test_similarity_sums_of_a_readers_own_similarity():
    y = [3, 0, 8, 1, 3]

    def a(u, v):
        return u * v + 2 * (u + v) - 1

    links = [(i, j, Fraction(a(y[i], y[j]))) for i, j in permutations(range(5), 2)]
    powers = {symbolic.m[k]: sum(v**k for v in y) for k in range(5)}
    truth = oracle.weight_sums(5, links)
    assert [T.subs(powers) for T in similarity_sums(a)] == [truth[f"S{k}"] for k in range(3)]


def test_moments_print_and_refuse():
    formulas = moments("moran")
    assert repr(formulas).startswith("E[I] = -1/(n - 1)\nVar[I] = ")
    assert formulas._repr_latex_().count("&=") == 5
    assert moments("gamma")._repr_latex_().count(r"&\quad +") == 2
    with pytest.raises(cp.InputError, match="'S1', 'S2', 'b2'"):
        formulas.evaluate(n=9, S0=24)
    with pytest.raises(cp.InputError, match="Under normality"):
        moments("bb", "normality")
