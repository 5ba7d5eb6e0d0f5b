"""What an instructor and their students do, for the tests to call."""

import csv
import json

import nbformat

from companion.cli import main


def assign(root, ids, topics=("moran-plot",), secret="a secret phrase", options=()):
    roster = root.parent / "roster.csv"
    roster.write_text("id,name\n" + "".join(f"{row}\n" for row in ids), encoding="utf-8")
    options = ["--roster", str(roster), "--secret", secret, "--out", str(root), *options]
    return main(["assign", *topics, *options])


def rows(path, key):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row[key]: row for row in csv.DictReader(file)}


def released(root, student):
    return nbformat.read(root / "release" / student / f"{student}.ipynb", as_version=4)


def parts(root, student):
    variants = json.loads((root / "variants" / f"{student}.json").read_text())
    return [part for variant in variants for part in variant["parts"]]


def solved(root, student):
    """Return a student's notebook with the code from their key filled in."""
    code = {f"{part['id']}-code": part["solution"] for part in parts(root, student)}
    return edit(released(root, student), code)


def numbers_of(root, student):
    """Return cells in which a student's right answers are typed out."""
    return {
        f"{part['id']}-code": "\n".join(f"{a['name']} = {a['value']}" for a in part["answers"])
        for part in parts(root, student)
    }


def edit(notebook, sources):
    for cell in notebook.cells:
        cell.source = sources.get(cell.id, cell.source)
    return notebook


def submit(root, student, notebook, name=None):
    path = root / "submitted" / student / (name or f"{student}.ipynb")
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
