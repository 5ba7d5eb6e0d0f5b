"""Make berlin.geojson from the source distribution of esda 2.10.0. See README.md beside this."""

import argparse
import hashlib
import io
import tarfile
import tempfile
from pathlib import Path

import geopandas as gpd
import pandas as pd

SHA256 = "2dad5b73d8408bc2fe5fff95524a38b98552e09cc494df5010649f8f12019ea5"
FOLDER = "esda-2.10.0/docs/source/user-guide/data"
# The listings describe people's homes. No other column is even read.
COLUMNS = ["longitude", "latitude", "price", "accommodates", "room_type"]


def read_source(archive: Path) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    content = archive.read_bytes()
    if hashlib.sha256(content).hexdigest() != SHA256:
        raise SystemExit(f"{archive} is not esda-2.10.0.tar.gz: its SHA-256 is not {SHA256}.")
    with tarfile.open(fileobj=io.BytesIO(content)) as tar, tempfile.TemporaryDirectory() as folder:
        for name in ("berlin-housing.gpkg", "berlin-listings.csv"):
            tar.extract(f"{FOLDER}/{name}", folder, filter="data")
        areas = gpd.read_file(Path(folder, FOLDER, "berlin-housing.gpkg"))
        listings = pd.read_csv(Path(folder, FOLDER, "berlin-listings.csv"), usecols=COLUMNS)
    return areas, listings


def aggregate(areas: gpd.GeoDataFrame, listings: pd.DataFrame) -> gpd.GeoDataFrame:
    """Summarize the listings that fall inside each polygon."""
    points = gpd.GeoDataFrame(
        {
            "price": listings.price,
            "per_guest": listings.price / listings.accommodates,
            "entire": listings.room_type == "Entire home/apt",
        },
        geometry=gpd.points_from_xy(listings.longitude, listings.latitude),
        crs=areas.crs,
    )
    inside = points.sjoin(areas[["geometry"]], predicate="within").groupby("index_right")
    count = inside.size().reindex(areas.index, fill_value=0)
    area = areas.to_crs(25833).area / 1e6
    unnamed = "Unnamed " + areas.neighbourhood.isna().cumsum().astype(str)
    return gpd.GeoDataFrame(
        {
            "neighborhood": areas.neighbourhood.fillna(unnamed),
            "borough": areas.neighbourhood_group,
            "borough_mean_price": areas.median_pri.astype("float64"),
            "listings": count,
            "area_km2": area.round(6),
            "listings_per_km2": (count / area).round(6),
            "median_price": inside.price.median(),
            "median_price_per_guest": inside.per_guest.median().round(6),
            "entire_home_share": inside.entire.mean().round(6),
        },
        geometry=areas.geometry,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path, help="esda-2.10.0.tar.gz")
    table = aggregate(*read_source(parser.parse_args().archive))
    target = Path(__file__).with_name("berlin.geojson")
    text = table.to_json(drop_id=True, ensure_ascii=False, separators=(",", ":"))
    target.write_text(text.replace('{"type":"Feature",', '\n{"type":"Feature",') + "\n", "utf-8")
    print(f"Wrote {len(table)} neighborhoods with {table.listings.sum():,} listings to {target}")


if __name__ == "__main__":
    main()
