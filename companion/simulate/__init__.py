"""Maps whose autocorrelation is known, and studies of how the tests behave on them."""

from companion.simulate.grids import PATTERNS, grid, pattern
from companion.simulate.processes import autocorrelated
from companion.simulate.studies import rejection_rates

__all__ = ["PATTERNS", "autocorrelated", "grid", "pattern", "rejection_rates"]
