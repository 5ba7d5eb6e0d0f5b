"""Results as plain text, narrow enough for a terminal, a notebook and a page."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from companion.inputs import TRANSFORMS
from companion.inputs.values import binary_unit

if TYPE_CHECKING:
    from companion.inference.results import Result


def number(x: float) -> str:
    """Four decimals for an index, fewer for a large count, more for a tiny value."""
    if abs(x) < 1e15 and x == round(x):
        return f"{x:z.0f}"
    if abs(x) < 1e-3 or abs(x) >= 1e15:
        return f"{x:.2e}"
    return f"{x:.2f}" if abs(x) >= 10 else f"{x:.4f}"


def probability(p: float) -> str:
    return "<0.0001" if p < 0.99999e-4 else f"{p:.4f}"


def score(z: float) -> str:
    return "-" if math.isnan(z) else f"{z:.2f}"


def _table(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]


def _setting(result: Result) -> str:
    weights = TRANSFORMS[result.transform]
    return f"n = {result.n}, weights: {weights}, tail: {result.alternative}"


def _source(result: Result) -> str:
    test = result.permutation
    if test is None:
        return "randomization"
    count = len(test.null_distribution)
    if test.exact:
        return f"all {count:,} arrangements (exact)"
    return f"{count:,} permutations" + (" of blocks" if test.shuffled == "blocks" else "")


def one_statistic(result: Result) -> str:
    rows = [["null", "expected", "sd", "z", "p"]]
    for null, test in (
        ("normality", result.normality),
        ("free sampling", result.free_sampling),
        ("randomization", result.randomization),
    ):
        if test:
            sd = number(math.sqrt(test.variance))
            expected = number(round(test.expected, 12))
            rows.append([null, expected, sd, score(test.z), probability(test.pvalue)])
    if result.permutation:
        draws = result.permutation.null_distribution
        unit = binary_unit(draws)  # so that their squares stay in range
        mean, sd = number(round(float(draws.mean()), 12)), number((draws / unit).std() * unit)
        rows.append(["permutation", mean, sd, "", probability(result.pvalue)])
    title = f"{result.name} = {number(result.statistic)}"
    return "\n".join([title, _setting(result), *_table(rows), f"pvalue is from {_source(result)}"])


def several_counts(title: str, total: float, results: list[Result]) -> str:
    rows = [["joins", "count", "expected", "z", "p"]]
    for r in results:
        z = score(r.randomization.z)
        rows.append([r.name, number(r.statistic), f"{r.expected:.2f}", z, probability(r.pvalue)])
    footer = [f"{number(total)} joins in all; expected and z under randomization"]
    footer.append(f"p is from {_source(results[0])}")
    return "\n".join([title, _setting(results[0]), *_table(rows), *footer])
