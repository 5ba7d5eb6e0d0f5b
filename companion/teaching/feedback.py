"""One self-contained page of feedback for each student."""

from typing import Any

import jinja2

from companion.teaching.checks import matches
from companion.teaching.execution import CRASH, MAX_STOPPED_CELLS, SKIPPED, TIMEOUT
from companion.teaching.marks import Marks
from companion.teaching.notebooks import accepted, points_of
from companion.teaching.results import Result
from companion.teaching.variants import Variant

STOPS = {
    TIMEOUT: "This cell did not finish in time, and was stopped.",
    CRASH: "This cell crashed Python, so the notebook was run again without it.",
    SKIPPED: f"This cell was not run, because {MAX_STOPPED_CELLS} before it had to be stopped.",
}
STATUSES = {
    "missing": "No notebook was received.",
    "blank": "The notebook was handed in unchanged.",
    "broken": "The submission could not be graded.",
}

_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.PackageLoader("companion.teaching", "."),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_ENVIRONMENT.filters["number"] = lambda value: f"{value:.7g}"
_ENVIRONMENT.globals.update(matches=matches, accepted=accepted, points_of=points_of, stops=STOPS)


def page(row: dict[str, Any], variants: list[Variant], result: Result, marks: Marks) -> str:
    """Render a student's row of the gradebook, with the reasons for it."""
    # The student's cells, under the question that they follow. None is before the first.
    cells: dict[str | None, list[dict[str, Any]]] = {None: []} | {v["id"]: [] for v in variants}
    question = None
    for cell in result.cells:
        question = next((v["id"] for v in variants if cell["name"] == f"{v['id']}-setup"), question)
        if not cell["issued"] or (cell["error"] and cell["error"]["name"] != "NameError"):
            cells[question].append(cell)
    notes = [STATUSES[result.status]] if result.status in STATUSES else []
    return _ENVIRONMENT.get_template("feedback.html").render(
        row=row,
        variants=variants,
        result=result,
        marks=marks,
        cells=cells,
        notes=notes + result.notes,
    )
