"""Repeat Moran's I with other common definitions of a neighbor."""

import warnings

import numpy as np
import pandas as pd
from scipy import sparse

import companion as cp
from companion.report.analysis import Analysis
from companion.tables.weights import find_neighbors

RULES = ("queen", "rook", "knn:4", "knn:8", "knn:16", "band")
# A band that has to reach one remote unit can link a large map almost completely.
MAX_LINKS = 2_000_000


def sensitivity(analysis: Analysis) -> pd.DataFrame:
    """Return a row for the chosen weights, then one for each other rule that fits the map."""

    def row(name: str, links: sparse.csr_array) -> pd.DataFrame:
        table = cp.sweep_weights(
            analysis.y, {name: links}, permutations=analysis.permutations, rng=analysis.seed
        )
        return table.assign(islands=np.sum(np.diff(links.indptr) == 0))

    with warnings.catch_warnings(action="ignore"):  # the table has its own column for islands
        rows = [row("chosen", analysis.links)]
        for rule in RULES:
            try:
                links, description = find_neighbors(analysis.shapes, rule)
                if description != analysis.description and links.nnz <= MAX_LINKS:
                    rows.append(row(rule, links))
            except cp.InputError:
                continue  # as when points have no borders, or there are fewer units than k
    return pd.concat(rows)
