import geopandas as gpd
import openpyxl
import pytest
import shapely


@pytest.fixture
def save(tmp_path):
    def save(content, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    def workbook(formats=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            page = book.create_sheet(title)
            for row in rows:
                page.append(row)
        for cell, layout in (formats or {}).items():
            page[cell].number_format = layout
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return workbook


@pytest.fixture
def grid():
    """The values 1 to 9 on a 3 x 3 grid of kilometer squares."""
    cells = [
        shapely.box(x, y, x + 1000, y + 1000) for y in (0, 1000, 2000) for x in (0, 1000, 2000)
    ]
    columns = {"code": [f"0{i}" for i in range(1, 10)], "value": range(1, 10)}
    return gpd.GeoDataFrame(columns, geometry=cells, crs=25833)
