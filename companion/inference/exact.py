"""Every distinct arrangement of the values, for maps small enough."""

import math

import numpy as np
from scipy.special import gammaln

from companion.errors import InputError
from companion.inference.links import Links
from companion.inference.permutation import batch_size
from companion.inference.progress import progress_bar

MAX_ARRANGEMENTS = 5_000_000


def count_arrangements(codes: np.ndarray) -> int:
    """n! divided by the factorial of each value's frequency; refused beyond the limit."""
    sizes = np.bincount(codes)
    digits = float(gammaln(len(codes) + 1) - gammaln(sizes + 1).sum()) / math.log(10)
    if digits < 18:
        count = math.prod(map(math.comb, sizes.cumsum().tolist(), sizes.tolist()))
        if count <= MAX_ARRANGEMENTS:
            return count
        amount = f"{count:,}"
    else:
        amount = f"about {10 ** (digits % 1):.1f}e+{int(digits)}"
    raise InputError(
        f"These values have {amount} distinct arrangements, and the limit for "
        f'permutations="exact" is {MAX_ARRANGEMENTS:,}. Sample them with permutations=9999.'
    )


def exact_sums(v: np.ndarray, links: Links, codes: np.ndarray) -> np.ndarray:
    """`Links.sums` for each distinct arrangement of `codes`, with v moving along.

    Each stands for equally many of the n! orderings, so all are equally likely.
    """
    from companion.inference.kernel import enumerate_sums

    out, size = np.empty((count_arrangements(codes), 3)), batch_size(links)
    table = np.empty(codes.max() + 1)
    table[codes] = v
    current = np.sort(codes)
    with progress_bar(len(out), "arrangements") as bar:
        for first in range(0, len(out), size):
            batch = out[first : first + size]
            enumerate_sums(current, table, links.layout, batch)
            bar.update(len(batch))
    out += links.layout.fixed_sums(v)
    return out
