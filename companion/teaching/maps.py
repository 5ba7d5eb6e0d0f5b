"""The maps that questions are set on, and the random choices that make a variant."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from libpysal.graph import Graph
from scipy.spatial import KDTree

import companion as cp


class IllPosed(Exception):
    """This variant is ambiguous or misses the point of its question: draw another."""


@dataclass(frozen=True)
class Source:
    """A data set, with its more and less strongly clustered variables. None is ever negative."""

    loader: str
    unit: str
    units: str
    place: str
    strong: dict[str, str]
    weak: dict[str, str]
    majority: int | None = None

    @property
    def gdf(self) -> Any:
        return _load(self.loader)


@cache
def _load(loader: str) -> Any:
    return getattr(cp.datasets, loader)()


@cache
def _contiguity(loader: str, rook: bool) -> Graph:
    return Graph.build_contiguity(_load(loader), rook=rook)


SOURCES = {
    "georgia": Source(
        "georgia",
        "county",
        "counties",
        "Georgia in 1990",
        strong={
            "PctPov": "the percentage of residents living in poverty",
            "PctEld": "the percentage of residents who are elderly",
        },
        weak={
            "PctBach": "the percentage of residents with a bachelor's degree",
            "PctFB": "the percentage of residents born abroad",
        },
    ),
    "berlin": Source(
        "berlin",
        "neighborhood",
        "neighborhoods",
        "Berlin in 2017",
        strong={"listings_per_km2": "the number of Airbnb listings per square kilometer"},
        weak={"median_price_per_guest": "the median nightly price per guest of Airbnb listings"},
    ),
    "referendum": Source(
        "brexit",
        "district",
        "districts",
        "Great Britain in the 2016 EU referendum",
        strong={"Pct_Leave": "the percentage of votes for Leave"},
        weak={"Pct_Rejected": "the percentage of ballots rejected"},
        majority=50,
    ),
}


class Scene:
    """A notebook's variables as attributes, with the graphs that hints ask for."""

    def __init__(self, variables: dict[str, Any]) -> None:
        self.variables = variables

    def __getattr__(self, name: str) -> Any:
        try:
            return self.variables[name]
        except KeyError:
            raise AttributeError(name) from None

    @cached_property
    def queen(self) -> Graph:
        return Graph.build_contiguity(self.gdf, rook=False)

    @cached_property
    def rook(self) -> Graph:
        return Graph.build_contiguity(self.gdf, rook=True)

    def nearest(self, k: int) -> Graph:
        return Graph.build_knn(self.gdf.centroid, k=k)

    def within(self, distance: float) -> Graph:
        return Graph.build_distance_band(self.gdf.centroid, distance)

    def moran(self, w: Graph, transform: str = "r") -> Any:
        return cp.moran(self.y, w, transform=transform, permutations=0)

    def geary(self, w: Graph, transform: str = "r") -> Any:
        return cp.geary(self.y, w, transform=transform, permutations=0)

    def getis_ord(self, w: Graph, transform: str = "b") -> Any:
        return cp.getis_ord_g(self.y, w, transform=transform, permutations=0)


class Draw(Scene):
    """A random variable on a random part of a map. Its choices raise `IllPosed` on ties."""

    def __init__(
        self,
        source: Source,
        rng: np.random.Generator,
        *,
        variable: str,
        units: int | None,
        contiguity: bool,
    ) -> None:
        self.source, self.rng = source, rng
        self.column = self.pick(getattr(source, variable))
        gdf = source.gdf.dropna(subset=self.column)
        size = units or len(gdf) - int(rng.integers(8, 15))
        gdf = gdf.iloc[np.sort(rng.choice(len(gdf), size, replace=False))]
        if contiguity:
            gdf = gdf.drop(index=self._touching(gdf, rook=True).isolates)
            self.rook, self.queen = self._touching(gdf, rook=True), self._touching(gdf, rook=False)
        super().__init__({"gdf": gdf, "y": gdf[self.column]})

    def _touching(self, gdf: Any, *, rook: bool) -> Graph:
        """Cut a graph from that of the whole map, which is much faster than building it."""
        rows = self.source.gdf.index.get_indexer(gdf.index)
        links = _contiguity(self.source.loader, rook).sparse[rows][:, rows]
        links.eliminate_zeros()
        return Graph.from_sparse(links, ids=gdf.index.tolist())

    def pick(self, options: Iterable[Any]) -> Any:
        choices = list(options)
        if not choices:
            raise IllPosed
        return choices[self.rng.integers(len(choices))]

    @cached_property
    def distances(self) -> np.ndarray:
        """Row i holds the distances from centroid i to the others, nearest first."""
        points = self.gdf.centroid.get_coordinates().to_numpy()
        return KDTree(points).query(points, k=len(points))[0][:, 1:]

    def neighbors(self, options: Iterable[int]) -> int:
        """Choose a k for which every unit's k nearest are beyond doubt."""
        k = self.pick(options)
        if (self.distances[:, k] - self.distances[:, k - 1]).min() < 0.01:
            raise IllPosed
        return k

    def radius(self, low: float, high: float) -> int:
        """Choose a band in meters, as a multiple of the smallest with no island."""
        smallest = self.distances[:, 0].max()
        band = 100 * math.ceil(smallest * self.rng.uniform(low, high) / 100)
        if np.abs(self.distances - band).min() < 0.01:
            raise IllPosed
        return band

    def cut(self, low: float, high: float) -> float:
        """Choose a threshold between two quantiles of y."""
        return self.untied(float(f"{self.y.quantile(self.rng.uniform(low, high)):.3g}"))

    def untied(self, threshold: float) -> float:
        """Refuse a threshold at which "above" and "at least" would differ."""
        if np.isclose(self.y, threshold).any():
            raise IllPosed
        return threshold
