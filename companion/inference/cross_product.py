"""Test any statistic of the form scale × Σ w_ij a_ij."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from companion.errors import InputError, check_choice
from companion.inference.exact import count_arrangements, exact_sums
from companion.inference.links import Links
from companion.inference.moments import independent_variance, randomization_variance
from companion.inference.permutation import Seed, check_permutations, generator, sampled_sums
from companion.inference.pvalues import ALTERNATIVES, normal_test, permutation_pvalue
from companion.inference.results import Permutation, Result
from companion.inference.similarity import Similarity, sum_of_others
from companion.inputs import Sample

#: Two values of Γ tie if they differ by less than this share of the terms summed.
TIE = 1e-12


class CrossProduct:
    """One sample and one set of shuffles, on which any number of similarities can be tested."""

    def __init__(self, sample: Sample, permutations: int | str, alternative: str, rng: Seed):
        check_choice("alternative", alternative, ALTERNATIVES)
        sample.require_information()
        self.sample, self.alternative = sample, alternative
        self.links = Links.of(sample.weights)
        self._exact = isinstance(permutations, str)
        self._shuffle = self._plan(permutations, generator(rng))
        self._shuffled: dict[bytes, np.ndarray] = {}

    def _plan(
        self, permutations: int | str, rng: np.random.Generator
    ) -> Callable[[np.ndarray], np.ndarray] | None:
        if isinstance(permutations, str):
            if permutations != "exact":
                raise InputError(f'permutations must be a count or "exact", not {permutations!r}.')
            codes = pd.factorize(self.sample.series, sort=True)[0]
            count_arrangements(codes)
            return lambda v: exact_sums(v, self.links, codes)
        check_permutations(permutations)
        if permutations == 0:
            return None
        seed = rng.integers(2**64, dtype=np.uint64)
        return lambda v: sampled_sums(v, self.links, int(permutations), seed)

    def test(
        self,
        name: str,
        a: Similarity,
        scale: float,
        *,
        expected: float | None = None,
        may_be_fixed: bool = False,
    ) -> Result:
        """Test scale × Γ under randomization and by permutation.

        `expected` is the closed form of the mean, where there is one to spare it from rounding.
        A statistic that no shuffle changes is refused, unless it `may_be_fixed`.
        """
        links, n, scale = self.links, self.sample.n, float(scale) * self.links.unit
        statistic = scale * float((links.weights * a.between(links.i, links.j)).sum())
        if expected is None:
            expected = scale * links.S0 * (a.constant + a.margins.mean)

        observed = sum(float(links.sums(term.v) @ term.multipliers) for term in a.terms)
        tolerance = TIE * self._size_of_terms(a)
        variance = randomization_variance(n, links.margins, a.margins)
        if math.sqrt(variance) <= tolerance:
            if not may_be_fixed:
                raise cannot_vary(name)
            variance = 0.0
        excess = scale * (observed - links.S0 * a.margins.mean)
        randomization = normal_test(expected, scale * scale * variance, excess, self.alternative)

        permutation = None
        if self._shuffle is not None:
            gaps = self._shuffled_terms(a, self._shuffle) - observed
            gaps[np.abs(gaps) <= tolerance] = 0
            pvalue = permutation_pvalue(gaps, self.alternative, exact=self._exact)
            permutation = Permutation(pvalue, statistic + scale * gaps, self._exact)
        return Result(
            name, statistic, n, self.sample.transform, self.alternative, randomization, permutation
        )

    def with_normality(self, result: Result, variance: float) -> Result:
        """Add the test under normality, whose mean is the same as under randomization."""
        excess = result.statistic - result.expected
        return replace(
            result, normality=normal_test(result.expected, variance, excess, self.alternative)
        )

    def count_joins(self, name: str, a: Similarity, one: float, two: float) -> Result:
        """Test a join count, Γ / 2, under free sampling too.

        Under free sampling, `one` is the chance that a join is of this kind, and `two` the
        chance that both of two joins that meet at a unit are.
        """
        result = self.test(name, a, 1 / 2, may_be_fixed=True)
        links, half = self.links, self.links.unit / 2
        expected = float(half * links.S0 * one)
        variance = (
            half * half * independent_variance(links.S1, links.S2, one - one**2, two - one**2)
        )
        free = normal_test(expected, float(variance), result.statistic - expected, self.alternative)
        return replace(result, free_sampling=free)

    def _shuffled_terms(
        self, a: Similarity, shuffle: Callable[[np.ndarray], np.ndarray]
    ) -> np.ndarray:
        total = np.zeros(1)
        for term in a.terms:
            key = term.v.tobytes()  # BB, WW and BW have the same v, so they share one pass
            if key not in self._shuffled:
                self._shuffled[key] = shuffle(term.v)
            total = total + self._shuffled[key] @ np.array(term.multipliers, dtype=float)
        return total

    def _size_of_terms(self, a: Similarity) -> float:
        """The absolute terms of Γ added up, on this map plus on an average shuffle of it."""
        size, n = 0.0, self.sample.n
        for term in a.terms:
            v = np.abs(term.v)
            typical = [(v * sum_of_others(v)).mean() / (n - 1), 2 * v.mean(), 2 * (v * v).mean()]
            sums = self.links.sums(v) + self.links.S0 * np.array(typical)
            size += float(sums @ np.abs(term.multipliers))
        return size


def cannot_vary(name: str) -> InputError:
    return InputError(
        f"{name} cannot vary: on these weights, every arrangement of these values gives the same "
        "result, so there is nothing to test. Use other weights, or a variable with more variety."
    )
