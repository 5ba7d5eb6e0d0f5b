"""Lay out a student's variants as nbgrader's source notebook, the release and the key."""

from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions, LockCells

from companion.teaching.variants import Variant

KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
NO_ANSWER = "YOUR ANSWER HERE"

INSTRUCTIONS = """\
# Spatial autocorrelation: assignment for `{student}`

This notebook is worth {points} points and should take about {minutes} minutes. Its maps and
settings are yours alone, so your numbers will differ from everyone else's.

Run the cell below first. In each question, run the set-up cell, then replace each `...` with
your result. Any right method earns the points: `companion`, `esda`, or NumPy by hand. Give counts
exactly, and other numbers to at least four significant digits. A part earns its points when all
of its numbers are right.

The `check` cell after each part looks at the form of your answers, and for common mistakes. It
does not know the right values, and neither does JupyterLab's Validate button. You may add cells
of your own, so long as each part is answered above its check.

Before handing in this file, restart the kernel and run all cells. That is how it will be graded.
"""

IMPORTS = """\
import matplotlib.pyplot as plt
import numpy as np
from libpysal.graph import Graph

import companion as cp
from companion.teaching import check"""


def source(student: str, variants: list[Variant], *, checks: bool = True) -> NotebookNode:
    """Return the notebook with its solutions and hidden tests, as nbgrader expects it."""
    points = sum(points_of(variant) for variant in variants)
    minutes = sum(variant["minutes"] for variant in variants)
    instructions = INSTRUCTIONS.format(student=student, points=points, minutes=minutes)
    cells = [_fixed("instructions", instructions), _fixed("imports", IMPORTS, code=True)]
    for number, variant in enumerate(variants, 1):
        heading = f"## Question {number}: {variant['title']}\n\n{variant['introduction']}"
        cells.append(_fixed(variant["id"], heading))
        cells.append(_fixed(f"{variant['id']}-setup", variant["setup"], code=True))
        for part in variant["parts"]:
            cells += _part_cells(part, checks)
        cells += _written_cells(variant["written"])
    return new_notebook(
        cells=cells, metadata={"kernelspec": KERNEL, "companion": {"student": student}}
    )


def points_of(variant: Variant) -> int:
    return sum(item["points"] for item in (*variant["parts"], variant["written"]))


def _part_cells(part: dict[str, Any], checks: bool) -> list[NotebookNode]:
    name = part["id"]
    expected = {a["name"]: [a["value"], a["tolerance"]] for a in part["answers"]}
    solution = "\n\n".join(filter(None, [part["solution"], part["figure"]]))
    test = [
        f'check("{name}", globals())' if checks else "",
        "### BEGIN HIDDEN TESTS",
        "from companion.teaching.checks import verify",
        f"verify({name!r}, {expected!r}, globals())",
        "### END HIDDEN TESTS",
    ]
    heading = f"### Part {name[-1]} ({part['points']} points)"
    return [
        _fixed(f"{name}-prompt", f"{heading}\n\n{part['prompt']}"),
        _graded(f"{name}-code", solution, solution=True),
        _graded(name, "\n".join(test), points=part["points"]),
    ]


def _written_cells(written: dict[str, Any]) -> list[NotebookNode]:
    name, points = written["id"], written["points"]
    return [
        _fixed(f"{name}-prompt", f"### In words ({points} points)\n\n{written['prompt']}"),
        _graded(name, written["model"], solution=True, points=points, code=False),
    ]


def _cell(name: str, text: str, code: bool, **metadata: Any) -> NotebookNode:
    # Some editors drop cell ids and others drop metadata, so the name goes in both.
    new = new_code_cell if code else new_markdown_cell
    return new(text, id=name, metadata={"companion": name, **metadata})


def _fixed(name: str, text: str, *, code: bool = False) -> NotebookNode:
    # Not locked in nbgrader's sense: it would swap a copied set-up for the copier's own, and
    # the copied code would then earn full marks.
    return _cell(name, text, code, editable=False, deletable=False)


def _graded(
    name: str, text: str, *, solution: bool = False, points: int = 0, code: bool = True
) -> NotebookNode:
    nbgrader = {
        "schema_version": 3,
        "grade_id": name,
        "grade": bool(points),
        "solution": solution,
        "locked": not solution,
        "task": False,
    }
    return _cell(name, text, code, nbgrader=nbgrader | ({"points": points} if points else {}))


def release(student: str, variants: list[Variant]) -> NotebookNode:
    """Return the notebook that the student gets."""
    notebook = source(student, variants)
    stubs = ClearSolutions(code_stub={"python": "# YOUR CODE HERE"}, text_stub=NO_ANSWER)
    for step in (LockCells(), stubs, ClearHiddenTests()):
        notebook, _ = step.preprocess(notebook, {})
    cells = {cell.id: cell for cell in notebook.cells}
    for part in (part for variant in variants for part in variant["parts"]):
        blanks = (f"{answer['name']} = ...  # {answer['meaning']}" for answer in part["answers"])
        cells[f"{part['id']}-code"].source += "\n\n" + "\n".join(blanks)
    return notebook


def key(student: str, variants: list[Variant]) -> NotebookNode:
    """Return the worked notebook, with expected values, explanations and rubrics."""
    notebook, _ = ClearHiddenTests().preprocess(source(student, variants), {})
    notebook.cells[0].source = (
        f"# Answer key for `{student}`\n\nRun all cells to draw the figures. "
        "Each student's key has their own numbers."
    )
    after = {}
    for variant in variants:
        for part in variant["parts"]:
            rows = "".join(
                f"| `{a['name']}` | {a['meaning']} | {a['value']:.7g} | {accepted(a)} |\n"
                for a in part["answers"]
            )
            table = f"| Answer | Meaning | Expected | Tolerance |\n|:--|:--|--:|--:|\n{rows}"
            after[part["id"]] = f"{table}\n{part['explanation']}"
        rubric = "".join(f"\n- {line}" for line in variant["written"]["rubric"])
        after[variant["written"]["id"]] = f"**Rubric**, one point for each line:\n{rubric}"
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.id in after:
            cells.append(_fixed(f"{cell.id}-key", after[cell.id]))
    notebook.cells = cells
    return notebook


def accepted(answer: dict[str, Any]) -> str:
    """Describe an answer's tolerance."""
    return "exact" if answer["tolerance"] <= 1e-6 else f"±{answer['tolerance']:.2g}"
