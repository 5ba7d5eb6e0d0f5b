"""The same test in companion, esda and spdep."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import esda
import pandas as pd
from libpysal.graph import Graph
from libpysal.weights import W
from scipy import sparse

import companion as cp
from benchmarks import timing
from benchmarks.timing import Timing

STATISTICS = {
    "moran": ("Moran's I", esda.Moran),
    "geary": ("Geary's C", esda.Geary),
    "getis_ord_g": ("Getis-Ord G", esda.G),
    "join_counts": ("join counts", esda.Join_Counts),
}
#: esda's G builds an n × n array, which is 3.2 GB at this size.
LARGEST_G = 20_000
COLUMNS = ["n", "statistic", "companion", "esda", "esda ÷ ours", "spdep", "spdep ÷ ours"]


@cache
def spdep_version() -> str | None:
    """None where R or spdep is missing."""
    if not shutil.which("Rscript"):
        return None
    command = ["Rscript", "-e", 'cat(packageDescription("spdep")$Version)']
    finished = subprocess.run(command, capture_output=True, text=True)
    return None if finished.returncode else finished.stdout


def time_spdep(matrix: sparse.csr_array) -> dict[str, Timing]:
    if not spdep_version():
        return {}
    w, n = matrix.tocoo(), matrix.shape[0]
    links = pd.DataFrame({"focal": w.row + 1, "neighbor": w.col + 1})
    values = pd.DataFrame(
        {"y": timing.values("moran", n), "color": timing.values("join_counts", n)}
    )
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "links.csv"), Path(folder, "values.csv")
        links.to_csv(files[0], index=False)
        values.to_csv(files[1], index=False)
        rules = timing.PERMUTATIONS, timing.LONGEST, timing.REPEATS, timing.REPEAT_FOR
        command = ["Rscript", *map(str, (Path(__file__).with_name("spdep.R"), *files, *rules))]
        lines = subprocess.check_output(command, text=True).splitlines()
    return {name: Timing(float(t), scaled == "TRUE") for name, t, scaled in map(str.split, lines)}


def _call(function: Any, y: Any, w: Any, permutations: int) -> object:
    return function(y, w, permutations=permutations)


def compare(matrix: sparse.csr_array) -> Iterator[list[str]]:
    """A row of the table for each statistic."""
    n, spdep = matrix.shape[0], time_spdep(matrix)
    graph, w = Graph.from_sparse(matrix), W(dict(enumerate(matrix.tolil().rows)))
    for name, (title, peer) in STATISTICS.items():
        y = timing.values(name, n)
        ours = timing.ours(partial(_call, getattr(cp, name), y, graph))
        fits = name != "getis_ord_g" or n <= LARGEST_G
        theirs = timing.fastest(partial(_call, peer, y, x) for x in (w, graph)) if fits else None
        yield [f"{n:,}", title, str(ours), *_beside(theirs, ours), *_beside(spdep.get(name), ours)]


def _beside(peer: Timing | None, ours: Timing) -> list[str]:
    if peer is None:
        return ["-", "-"]
    ratio = peer.seconds / ours.seconds
    return [str(peer), f"{'~' * peer.scaled}{ratio:.{1 if ratio < 10 else 0}f}×"]
