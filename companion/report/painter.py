"""Draw the page's figures in a second process, which loads Matplotlib while the map is read."""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from companion.inference.permutation import cpu_quota
from companion.report.analysis import Analysis

Draw = Callable[[Analysis], dict[str, Any]]


def draw_here(analysis: Analysis) -> dict[str, Any]:
    from companion.report.figures import draw_all

    return draw_all(analysis)


def _pays() -> bool:
    return "matplotlib" not in sys.modules and min(os.cpu_count() or 1, cpu_quota()) > 1


@contextmanager
def painter() -> Iterator[Draw]:
    """Yield a function that draws one analysis, in another process if that would save time."""
    if not _pays():
        yield draw_here
        return

    def draw(analysis: Analysis) -> dict[str, Any]:
        assert process.stdin and process.stdout
        with suppress(OSError), process.stdin:  # communicate() would send it in tiny pieces
            process.stdin.write(pickle.dumps(analysis))
        figures = process.stdout.read()
        # If it failed, drawing here either works or shows the error.
        return draw_here(analysis) if process.wait() else pickle.loads(figures)

    # Not multiprocessing, which would run the caller's script again. -P and the path make it
    # import what this process does, and nothing from the folder that holds the user's files.
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        try:
            yield draw
        finally:
            process.kill()


if __name__ == "__main__":
    gc.disable()  # Matplotlib makes so many objects that Python would keep searching them
    from companion.report.figures import draw_all

    pickle.dump(draw_all(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)  # the page need not wait for Python to tidy up
