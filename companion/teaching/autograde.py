"""Put one submission through nbgrader.

nbgrader gives a whole class one source notebook. Here each student has their own, so each is
graded in a temporary nbgrader course of one. No database outlives the run, or needs migrating.
"""

import logging
import tempfile
import warnings
from pathlib import Path
from typing import Any

import nbformat
import sqlalchemy
from nbformat import NotebookNode
from nbgrader.api import Base, Gradebook
from nbgrader.converters import Autograde, GenerateAssignment
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import SaveAutoGrades
from traitlets.config import Config

from companion.teaching.checks import REPORT_TYPE
from companion.teaching.execution import MAX_CHARACTERS, Persevere, kernel_environment
from companion.teaching.files import write


class GraderFailed(Exception):
    """nbgrader gave up on a notebook. The message is the last error that it logged."""


class _Errors(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.cause = "no reason given"

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage().startswith("Traceback"):
            self.cause = record.getMessage().strip().splitlines()[-1]


def autograde(source: NotebookNode, submitted: NotebookNode, timeout: int) -> dict[str, Any]:
    """Return each part's score, answers and hints, and what each of the student's cells did."""
    errors = _Errors()
    log = logging.Logger("nbgrader")
    log.addHandler(errors)
    config = Config()
    config.Persevere.timeout = timeout
    config.Persevere.environment = kernel_environment()
    config.Persevere.log = config.OverwriteCells.log = log
    config.Autograde.autograde_preprocessors = [Persevere, SaveAutoGrades]

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        # These are about nbgrader's own queries, and an instructor can do nothing about them.
        warnings.catch_warnings(action="ignore", category=sqlalchemy.exc.SAWarning),
    ):
        root = Path(folder).resolve()
        write(root / "source/work/work.ipynb", nbformat.writes(source))
        write(root / "submitted/student/work/work.ipynb", nbformat.writes(submitted))
        course = CourseDirectory(root=str(root), assignment_id="work")
        # Given an empty database, nbgrader calls alembic, which is not on PATH unless the
        # environment has been activated.
        engine = sqlalchemy.create_engine(course.db_url)
        Base.metadata.create_all(engine)
        engine.dispose()
        try:
            for step in (GenerateAssignment, Autograde):
                step(coursedir=course, config=config, log=log).start()
        except Exception as error:
            raise GraderFailed(errors.cause) from error
        with Gradebook(course.db_url) as gradebook:
            grades = gradebook.find_submission_notebook("work", "work", "student").grades
            scores = {grade.name: grade.auto_score for grade in grades}
        executed = nbformat.read(root / "autograded/student/work/work.ipynb", as_version=4)

    parts, cells = {}, []
    for cell in executed.cells:
        if name := cell.metadata.get("nbgrader", {}).get("grade_id"):
            reports = (output.get("data", {}).get(REPORT_TYPE) for output in cell.outputs)
            report: Any = next(filter(None, reports), {"given": {}, "hints": []})
            parts[name] = {"score": scores[name], **report}
        else:
            cells.append(_summary(cell))
    return {"parts": parts, "cells": cells}


def _summary(cell: NotebookNode) -> dict[str, Any]:
    """Keep a cell's text, figures and last error. HTML and scripts are left behind."""
    text, figures, error = [], [], None
    for output in cell.outputs:
        data = output.get("data", {})
        if output.output_type == "error":
            error = {"name": output.ename, "message": output.evalue[:500]}
        elif "image/png" in data:
            figures.append(data["image/png"])
        else:
            text.append(output.get("text") or data.get("text/plain", "") + "\n")
    return {
        "name": cell.metadata.get("companion"),
        "issued": cell.metadata.issued,
        "source": cell.source,
        "text": "".join(text).strip()[:MAX_CHARACTERS],
        "figures": figures,
        "error": error,
    }
