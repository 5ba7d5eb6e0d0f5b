"""The maps that are timed, and the rules of the stopwatch."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from time import perf_counter

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay

PERMUTATIONS = 999
#: Seconds. A peer that would take longer is timed on fewer permutations, and scaled up.
LONGEST = 30
#: A call is repeated this many times and for this many seconds at least. Its best time counts.
REPEATS, REPEAT_FOR = 5, 2

Test = Callable[[int], object]


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    scaled: bool = False

    def __str__(self) -> str:
        amount, unit = (self.seconds, "s") if self.seconds >= 1 else (1000 * self.seconds, "ms")
        return f"{'~' * self.scaled}{amount:.{1 if amount < 100 else 0}f} {unit}"


def queen(side: int) -> sparse.csr_array:
    """Binary queen contiguity of a square grid."""
    near = sparse.diags_array([1.0, 1.0, 1.0], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.csr_array(sparse.kron(near, near, format="csr") - sparse.eye_array(side * side))


def irregular(n: int) -> sparse.csr_array:
    """The Delaunay neighbors of random points, in no spatial order."""
    pointers, neighbors = Delaunay(np.random.default_rng(0).random((n, 2))).vertex_neighbor_vertices
    return sparse.csr_array((np.ones(len(neighbors)), neighbors, pointers)).sorted_indices()


def values(statistic: str, n: int) -> np.ndarray:
    y = np.random.default_rng(0).random(n)
    return (y > 0.5).astype(int) if statistic == "join_counts" else y


def once(test: Test, permutations: int = PERMUTATIONS) -> float:
    start = perf_counter()
    test(permutations)
    return perf_counter() - start


def best(test: Test) -> float:
    times: list[float] = []
    while len(times) < REPEATS or sum(times) < REPEAT_FOR:
        times.append(once(test))
    return min(times)


def ours(test: Test) -> Timing:
    test(PERMUTATIONS)
    return Timing(best(test))


def fastest(forms: Iterable[Test]) -> Timing:
    """The time of a peer, given whichever form of the input suits it best."""
    return min(map(_peer, forms))


def _peer(test: Test) -> Timing:
    few, more = 9, 49
    short = min(once(test, few), once(test, few))  # the first call warms it up
    # Only the time per permutation is scaled up, not the fixed cost of the call.
    estimate = short + (once(test, more) - short) * (PERMUTATIONS - few) / (more - few)
    return Timing(estimate, scaled=True) if estimate > LONGEST else Timing(best(test))
