"""The compiled inner loops: rearrange the values, and sum over the links."""

import numpy as np
from numba import njit, uint32, uint64

# SplitMix64 (Steele, Lea and Flood 2014) scrambles a counter that advances by this odd step.
STEP = np.uint64(0x9E3779B97F4A7C15)


@njit(cache=True, inline="always")
def scramble(x: np.uint64) -> np.uint64:
    x = (x ^ (x >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> uint64(27))) * uint64(0x94D049BB133111EB)
    return x ^ (x >> uint64(31))


@njit(cache=True, nogil=True)
def shuffle(v: np.ndarray, seed: np.uint64, number: int, out: np.ndarray) -> None:
    """Write shuffle `number` of v to `out`. It depends on no other shuffle, so on no thread."""
    counter = scramble(seed + uint64(number) * STEP)
    for i in range(len(v)):
        # Fisher-Yates: value i takes one of the first i + 1 places, whose holder moves to i.
        # The place is the top half of (32 random bits × places); rejecting a few bottom halves
        # makes every place exactly as likely (Lemire 2019).
        places = uint64(i + 1)
        while True:
            counter += STEP
            draw = (scramble(counter) >> uint64(32)) * places
            if uint32(draw) >= places or uint32(draw) >= uint64(2**32) % places:
                break
        j = draw >> uint64(32)
        out[uint64(i)] = out[j]
        out[j] = v[uint64(i)]


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def link_sums(v: np.ndarray, links: tuple, out: np.ndarray) -> None:
    """Write the three sums of `Links.sums` to `out`."""
    i, j, weights, degrees = links
    products = linear = squares = 0.0
    for k in range(len(weights)):
        products += weights[k] * v[i[k]] * v[j[k]]
    for k in range(len(v)):
        linear += degrees[k] * v[k]
        squares += degrees[k] * v[k] * v[k]
    out[0], out[1], out[2] = products, linear, squares


@njit(cache=True, nogil=True)
def sample_sums(v: np.ndarray, links: tuple, seed: np.uint64, first: int, out: np.ndarray) -> None:
    """Fill each row of `out` from one shuffle, numbering them from `first`."""
    shuffled = np.empty_like(v)
    for row in range(len(out)):
        shuffle(v, seed, first + row, shuffled)
        link_sums(shuffled, links, out[row])


@njit(cache=True, nogil=True)
def enumerate_sums(codes: np.ndarray, table: np.ndarray, links: tuple, out: np.ndarray) -> None:
    """Fill each row of `out` from one arrangement, advancing `codes` in dictionary order."""
    v = np.empty(len(codes))
    for row in range(len(out)):
        for k in range(len(codes)):
            v[k] = table[codes[k]]
        link_sums(v, links, out[row])
        # Raise the last code that can be raised, by as little as possible, and sort the tail.
        pivot = len(codes) - 2
        while pivot >= 0 and codes[pivot] >= codes[pivot + 1]:
            pivot -= 1
        if pivot < 0:
            return
        larger = len(codes) - 1
        while codes[larger] <= codes[pivot]:
            larger -= 1
        codes[pivot], codes[larger] = codes[larger], codes[pivot]
        for step in range(1, (len(codes) - pivot + 1) // 2):
            codes[pivot + step], codes[-step] = codes[-step], codes[pivot + step]
