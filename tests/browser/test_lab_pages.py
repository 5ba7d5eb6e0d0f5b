"""What JupyterLab's server hands the browser for a page, and what it writes back."""

import asyncio
import json
import shutil
from pathlib import Path

import jupytext
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from traitlets.config import Config

from bookbuild.lab_pages import COLLAPSED, BookContents, fold_solutions, rejoin

ROOT = Path(__file__).resolve().parents[2]
EXERCISE = "### Exercise 1: Fences\n\n```text\n## not a heading\n```"


@pytest.fixture
def contents(tmp_path):
    shutil.copytree(ROOT / "book", tmp_path / "book")
    config = Config(json.loads((ROOT / "binder/jupyter/jupyter_lab_config.json").read_text()))
    config.NotebookNotary = Config(data_dir=str(tmp_path))
    return BookContents(root_dir=str(tmp_path), config=config)


def essence(path):
    notebook = jupytext.read(path)
    return notebook.metadata.get("book"), [(cell.source, cell.metadata) for cell in notebook.cells]


def test_a_solution_heading_is_a_folded_cell_of_its_own():
    cells = [
        new_markdown_cell(f"{EXERCISE}\n\n#### Solution\n\nFirst,"),
        new_code_cell("#### Solution"),
        new_markdown_cell("and so.\n\n## Further reading"),
    ]
    folded = fold_solutions(cells)
    assert [(cell.source, COLLAPSED in cell.metadata) for cell in folded] == [
        (EXERCISE, False),
        ("#### Solution", True),
        ("First,", False),
        ("#### Solution", False),
        ("and so.", False),
        ("## Further reading", False),
    ]
    folded.insert(2, new_code_cell("a reader's own"))
    assert [cell.source for cell in rejoin(folded)][1:3] == ["a reader's own", "First,"]


def test_saving_a_page_keeps_what_it_says(contents, tmp_path):
    names = [path.relative_to(ROOT).as_posix() for path in ROOT.glob("book/**/*.md")]
    read_only = []
    for name in names:
        model = asyncio.run(contents.get(name, type="notebook"))
        if model["writable"]:
            as_sent = json.loads(json.dumps(model["content"]))
            asyncio.run(contents.save({"type": "notebook", "content": as_sent}, name))
            assert essence(tmp_path / name) == essence(ROOT / name), name
        else:
            text = "\n".join(cell.source for cell in model["content"].cells)
            assert text.startswith("# ") and "```{" not in text, name
            read_only.append(name)
    assert "book/bibliography.md" in read_only and "book/morans-i.md" not in read_only
