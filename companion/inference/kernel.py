"""The compiled inner loops: rearrange the values, and sum over the links."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit, uint32, uint64

from companion.inference.layout import Layout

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
def run_products(v: np.ndarray, runs: np.ndarray, weights: np.ndarray) -> float:
    total = 0.0
    for r in range(len(runs)):
        i, j, dot = uint64(runs[r, 0]), uint64(runs[r, 1]), 0.0
        for k in range(runs[r, 2]):
            dot += v[i + uint64(k)] * v[j + uint64(k)]
        total += weights[r] * dot
    return total


# Without "reassoc", which would turn the look-ups into far slower vector gathers.
@compiled(fastmath={"contract"})
def link_sums(v: np.ndarray, links: Layout, out: np.ndarray) -> None:
    """Write `Links.sums`, less `Layout.fixed_sums`, to `out`."""
    # Two totals take turns, so that no addition waits for the one before.
    this, other = run_products(v, links.runs, links.run_weights), 0.0
    for k in range(len(links.weights)):
        this, other = other, this + links.weights[k] * v[links.i[k]] * v[links.j[k]]
    linear = squares = 0.0
    for k in range(len(links.unusual)):
        value, excess = v[links.unusual[k]], links.excess[k]
        linear += excess * value
        squares += excess * value * value
    out[0], out[1], out[2] = this + other, linear, squares


@compiled()
def sample_sums(v: np.ndarray, links: Layout, seed: np.uint64, first: int, out: np.ndarray) -> None:
    """Fill each row of `out` from one shuffle, numbering them from `first`."""
    shuffled, bits = np.empty_like(v), np.empty(len(v) + len(v) % 2, np.uint32)
    for row in range(len(out)):
        shuffle(v, seed, first + row, bits, shuffled)
        link_sums(shuffled, links, out[row])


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
def enumerate_sums(codes: np.ndarray, table: np.ndarray, links: Layout, out: np.ndarray) -> None:
    """Fill each row of `out` from one arrangement of table[codes], advancing `codes` in place."""
    v = np.empty(len(codes))
    for row in range(len(out)):
        for k in range(len(codes)):
            v[k] = table[codes[k]]
        link_sums(v, links, out[row])
        advance(codes)
