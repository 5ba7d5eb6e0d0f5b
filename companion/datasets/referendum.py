"""The 2016 referendum on the United Kingdom's membership of the European Union."""

import tarfile
import tempfile
from pathlib import Path

import geopandas as gpd
import pandas as pd

from companion.datasets.download import RemoteFile, fetch

FILES = (
    RemoteFile(
        "brexit",
        "EU-referendum-result-data.csv",
        "a84c27eb36e8d693230530bbeefc45560a0c1702b64037e34cdd622d11589b49",
        "https://raw.githubusercontent.com/davidhuels/uk_referendum/"
        "c68bf1363ed8d4ee7d597e014a6e9faea0da48e9/data/EU-referendum-result-data.csv",
    ),
    RemoteFile(
        "brexit",
        "lad_dec16_sgc_boundaries.tar.gz",
        "62a0357ef1adb0cb1e61af4afb9092a2316297376962c728eda4eb4d125d58bd",
        "https://raw.githubusercontent.com/mtwest2718/brexit_spatial/"
        "b41481e03185f9001386f21a82d607a0300f7bce/data_sets/boundaries/"
        "lad_dec16_sgc_boundaries.tar.gz",
    ),
)


def brexit_available() -> bool:
    """Whether the referendum files are on this machine, intact. Nothing is downloaded."""
    return all(file.find() for file in FILES)


def fetch_brexit() -> list[Path]:
    """The paths of the table and the boundaries, downloading them if need be.

    They are looked for in ``$COMPANION_DATA/brexit``, and then in the user's cache.

    Raises
    ------
    DataUnavailable
        If they are not there and cannot be fetched.
    """
    return fetch(FILES)


def brexit_sources() -> tuple[pd.DataFrame, gpd.GeoDataFrame]:
    """The Electoral Commission's 382 results and the 380 ONS boundaries, not yet joined."""
    table, archive = fetch_brexit()
    with tarfile.open(archive) as tar, tempfile.TemporaryDirectory() as folder:
        for member in tar:
            suffix = Path(member.name).suffix
            if suffix in (".shp", ".shx", ".dbf", ".prj", ".cpg") and (
                part := tar.extractfile(member)
            ):
                Path(folder, "districts" + suffix).write_bytes(part.read())
        boundaries = gpd.read_file(Path(folder, "districts.shp"))
    return pd.read_csv(table), boundaries.to_crs(27700)


def brexit() -> gpd.GeoDataFrame:
    """The referendum in the 380 districts of Great Britain, by area code, in EPSG:27700.

    The columns are the Electoral Commission's, among them `Area`, `Region`, `Pct_Leave`,
    `Pct_Turnout` and `Pct_Rejected`. Northern Ireland and Gibraltar have no polygon, and are left
    out. The files are downloaded on first use: see :func:`fetch_brexit`.
    """
    results, boundaries = brexit_sources()
    districts = boundaries[["lad16cd", "geometry"]].rename(columns={"lad16cd": "Area_Code"})
    return districts.merge(results, on="Area_Code", validate="one_to_one").set_index("Area_Code")
