"""The compiled inner loops: rearrange the values, and sum over the links."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit, uint32, uint64

# SplitMix64 (Steele, Lea and Flood 2014) scrambles a counter that advances by this odd step.
STEP = np.uint64(0x9E3779B97F4A7C15)


def compiled(**options: Any) -> Callable:
    """Compile a function to run outside Python's lock, and keep the code on disk if possible."""

    def decorate(function: Callable) -> Callable:
        try:
            return njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # neither the install nor the user's cache folder is writable
            return njit(nogil=True, **options)(function)

    return decorate


@compiled()
def scramble(x: np.uint64) -> np.uint64:
    x = (x ^ (x >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> uint64(27))) * uint64(0x94D049BB133111EB)
    return x ^ (x >> uint64(31))


@compiled()
def shuffle(v: np.ndarray, seed: np.uint64, number: int, bits: np.ndarray, out: np.ndarray) -> None:
    """Write shuffle `number` of v to `out`. It depends on no other shuffle, so on no thread.

    `bits` is room for 32 random bits per value, and an even number of them.
    """
    counter = scramble(seed + uint64(number) * STEP)
    for k in range(len(bits) // 2):  # a loop of its own, so that it runs on vector instructions
        counter += STEP
        both = scramble(counter)
        bits[2 * k], bits[2 * k + 1] = uint32(both), uint32(both >> uint64(32))
    for i in range(len(v)):
        # Fisher-Yates: value i takes one of the first i + 1 places, whose holder moves to i.
        # The place is the top half of (32 random bits × places); rejecting a few bottom halves
        # makes every place exactly as likely (Lemire 2019).
        places = uint64(i + 1)
        draw = bits[i] * places
        while uint32(draw) < places and uint32(draw) < uint64(2**32) % places:
            counter += STEP
            draw = uint32(scramble(counter)) * places
        j = draw >> uint64(32)
        out[i] = out[j]
        out[j] = v[i]


@compiled(fastmath={"reassoc", "contract"})
def unit_sums(v: np.ndarray, degrees: np.ndarray) -> tuple[float, float]:
    linear = squares = 0.0
    for k in range(len(v)):
        linear += degrees[k] * v[k]
        squares += degrees[k] * v[k] * v[k]
    return linear, squares


# Without "reassoc", which would turn the look-ups into far slower vector gathers.
@compiled(fastmath={"contract"})
def link_sums(maps: np.ndarray, links: tuple, out: np.ndarray) -> None:
    """Write `Links.sums` of four maps to the rows of `out`, or of fewer if it has fewer rows.

    Taking four at once reads each link once, and keeps four additions in flight.
    """
    first, second, weights, degrees = links
    a = b = c = d = 0.0
    for k in range(len(weights)):
        i, j, weight = first[k], second[k], weights[k]
        a += weight * maps[0, i] * maps[0, j]
        b += weight * maps[1, i] * maps[1, j]
        c += weight * maps[2, i] * maps[2, j]
        d += weight * maps[3, i] * maps[3, j]
    for row in range(len(out)):
        out[row, 0] = (a, b, c, d)[row]
        out[row, 1], out[row, 2] = unit_sums(maps[row], degrees)


@compiled()
def sample_sums(v: np.ndarray, links: tuple, seed: np.uint64, first: int, out: np.ndarray) -> None:
    """Fill each row of `out` from one shuffle, numbering them from `first`."""
    maps, bits = np.zeros((4, len(v))), np.empty(len(v) + len(v) % 2, np.uint32)
    for row in range(len(out)):
        shuffle(v, seed, first + row, bits, maps[row % 4])
        if row % 4 == 3 or row == len(out) - 1:
            link_sums(maps, links, out[row - row % 4 : row + 1])


@compiled()
def advance(codes: np.ndarray) -> None:
    """Step to the next arrangement in dictionary order. The last one stays as it is."""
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


@compiled()
def enumerate_sums(codes: np.ndarray, table: np.ndarray, links: tuple, out: np.ndarray) -> None:
    """Fill each row of `out` from one arrangement of table[codes], advancing `codes` in place."""
    maps = np.zeros((4, len(codes)))
    for row in range(len(out)):
        for k in range(len(codes)):
            maps[row % 4, k] = table[codes[k]]
        advance(codes)
        if row % 4 == 3 or row == len(out) - 1:
            link_sums(maps, links, out[row - row % 4 : row + 1])
