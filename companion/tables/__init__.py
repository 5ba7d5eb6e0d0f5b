"""Read your own tables and maps, as people and spreadsheets really save them."""

from companion.tables.columns import find_column
from companion.tables.maps import read_map
from companion.tables.table import read_table
from companion.tables.weights import build_weights

__all__ = ["build_weights", "find_column", "read_map", "read_table"]
