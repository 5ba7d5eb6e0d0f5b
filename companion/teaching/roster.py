"""Read a class list, and keep its ids fit to be the names of files."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import pandas as pd

from companion.errors import InputError
from companion.tables import find_column, read_table

ID = re.compile(r"[^\W_]([\w.@+' -]{0,62}\w)?")
WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
ROUNDED_NUMBER = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
NAME_COLUMNS = (["name"], ["first name", "last name"], ["first_name", "last_name"])


def read_roster(
    path: Path,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
) -> dict[str, str]:
    """Return each student's name, which may be empty, by id."""
    table = read_table(path, text="id", encoding=encoding, delimiter=delimiter, sheet=sheet)
    table = table.astype("string").fillna("")
    ids = [unicodedata.normalize("NFC", cell) for cell in table[find_column(table, "id")]]
    if "" in ids:
        row = ", ".join(cell for cell in table.iloc[ids.index("")] if cell)
        raise InputError(f"A row of {path.name} has no id: {row!r}. Give it one, or remove it.")
    check_ids(ids)
    return dict(zip(ids, _names(table), strict=True))


def _names(table: pd.DataFrame) -> list[str]:
    for columns in NAME_COLUMNS:
        with suppress(InputError):
            rows = table[[find_column(table, column) for column in columns]].to_numpy()
            return [" ".join(" ".join(row).split()) for row in rows]
    return [""] * len(table)


def canonical(student: str) -> str:
    """Return what is left of an id after a file system or a spreadsheet has had its way."""
    folded = unicodedata.normalize("NFKC", student).casefold()
    return folded.lstrip("0") if folded.isdigit() else folded


def check_ids(ids: Iterable[str]) -> None:
    """Refuse an id that is not a safe file name everywhere, or could be taken for another."""
    seen: dict[str, str] = {}
    for student in ids:
        if ROUNDED_NUMBER.fullmatch(student):
            raise InputError(
                f"The id {student!r} is a long number that a spreadsheet has rounded. "
                "Format the column as text, and enter the ids again."
            )
        if not ID.fullmatch(student) or WINDOWS_DEVICE.fullmatch(student):
            raise InputError(
                f"The id {student!r} cannot name a folder. Use up to 64 letters and digits, with "
                "spaces or . _ - + @ ' only between them, and no name that Windows reserves."
            )
        other = seen.get(canonical(student))
        if other == student:
            raise InputError(f"The id {student!r} appears twice. Each student needs their own.")
        if other is not None:
            raise InputError(
                f"The ids {other!r} and {student!r} differ only in letter case or leading zeros, "
                "so they would be confused. Spell one student's id the same way throughout."
            )
        seen[canonical(student)] = student
