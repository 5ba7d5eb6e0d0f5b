"""The `companion` command. Each subcommand imports its libraries only when it runs."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence

from companion import InputError, InputWarning, __version__
from companion.cli import course, report

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments after ``companion``. By default, those of this process.

    Returns
    -------
    int
        0 for success, 1 for bad input, 2 for bad usage and 130 after Ctrl-C.

    Examples
    --------
    >>> main(["--version"])
    companion ...
    0
    """
    for stream in (sys.stdout, sys.stderr):
        # A name that the terminal cannot show must not end the run.
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")
    try:
        args = _parser().parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)

    try:
        with warnings.catch_warnings(action="default", category=InputWarning):
            warnings.showwarning = _show_warning
            code = args.run(args)
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (InputError, OSError, MemoryError) as error:  # anything else is a bug of ours
        print(f"error: {_explain(error)}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="companion",
        description="Test your own map for spatial autocorrelation, or set and grade assignments.",
    )
    parser.add_argument("--version", action="version", version=f"companion {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    report.add_parser(subparsers)
    course.add_parsers(subparsers)
    return parser


def _show_warning(message: Warning | str, *where: object, **how: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _explain(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    return str(error)
