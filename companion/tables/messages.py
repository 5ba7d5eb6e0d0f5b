"""Wording shared by the readers' errors and warnings."""

from collections.abc import Iterable

from companion import errors


def option(name: str) -> str:
    """Name an option for both audiences, since one message serves the shell and Python."""
    return f"--{name} ({name.replace('-', '_')}= in Python)"


def count(number: int, noun: str) -> str:
    """Write "1 row" or "1,200 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Iterable[object], limit: int = 10) -> str:
    """List the first few names as text, each cut to a readable length."""
    return errors.some([str(name)[:80] for name in names], limit)
