"""The same test in companion, esda and spdep."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from statistics import median, median_high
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
        rules = timing.PERMUTATIONS, timing.LONGEST, timing.TURN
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
        fits = name != "getis_ord_g" or n <= LARGEST_G
        forms = [partial(_call, peer, y, x) for x in (w, graph) if fits]
        ours, theirs = timing.race(partial(_call, getattr(cp, name), y, graph), forms)
        typical = median_high(ours)
        in_r = _beside([spdep[name]] if name in spdep else [], [typical])
        yield [f"{n:,}", title, str(typical), *_beside(theirs, ours), *in_r]


def _beside(peer: list[Timing], ours: list[Timing]) -> list[str]:
    """The peer's median time, and the median and range of its ratio to ours, round by round."""
    if not peer:
        return ["-", "-"]
    ratios = [a.seconds / b.seconds for a, b in zip(peer, ours, strict=True)]
    low, ratio, high = (f"{f(ratios):.{int(f(ratios) < 100)}f}" for f in (min, median, max))
    spread = f" ({low} to {high})" if len(ratios) > 1 else ""
    return [str(median_high(peer)), f"{'~' * peer[0].scaled}{ratio}×{spread}"]
