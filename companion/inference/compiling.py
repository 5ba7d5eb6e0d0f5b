"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable:
    """Compile a function to run outside Python's lock, and keep the code on disk if possible."""

    def decorate(function: Callable) -> Callable:
        try:
            return njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # neither the install nor the user's cache folder is writable
            return njit(nogil=True, **options)(function)

    return decorate
