"""The working behind the statistics: their moments, their arithmetic and their range."""

from companion.derivations.extremes import MoranRange, moran_range
from companion.derivations.formulas import Moments, moments
from companion.derivations.steps import (
    geary_steps,
    getis_ord_steps,
    join_steps,
    lag_steps,
    moran_steps,
    weight_sums,
    weights_table,
)
from companion.derivations.symbolic import similarity_sums

__all__ = [
    "Moments",
    "MoranRange",
    "geary_steps",
    "getis_ord_steps",
    "join_steps",
    "lag_steps",
    "moments",
    "moran_range",
    "moran_steps",
    "similarity_sums",
    "weight_sums",
    "weights_table",
]
