"""Turn one student's files into a result: scores, written answers, a status and notes."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

import companion as cp
from companion.teaching import notebooks
from companion.teaching.autograde import GraderFailed, autograde
from companion.teaching.checks import matches
from companion.teaching.course import Course
from companion.teaching.execution import CRASH, TIMEOUT
from companion.teaching.files import write_json
from companion.teaching.maps import SOURCES
from companion.teaching.submissions import Submission, Unreadable, choose
from companion.teaching.variants import Variant


@dataclass
class Result:
    """`notes` are for the student too. `private` notes may name a classmate."""

    status: str
    notes: list[str] = field(default_factory=list)
    private: list[str] = field(default_factory=list)
    parts: dict[str, Any] = field(default_factory=dict)
    cells: list[dict[str, Any]] = field(default_factory=list)
    written: dict[str, str] = field(default_factory=dict)
    issued_to: str | None = None

    def score(self, part: str) -> float:
        return self.parts[part]["score"] if part in self.parts else 0


def evaluate(
    course: Course,
    student: str,
    variants: list[Variant],
    files: list[Path],
    timeout: int,
    rerun: bool,
) -> Result:
    """Grade what a student handed in, whatever state it is in."""
    release = notebooks.release(student, variants)
    if not files:
        return Result("missing", private=_work_left_in_release(course, student, release))
    try:
        path, notes = choose(student, files)
        submission = Submission.read(path, release)
    except Unreadable as error:
        return Result("broken", [str(error)])
    if submission.is_blank(release):
        return Result("blank", notes)

    written = {v["written"]["id"]: submission.written(v["written"]["id"]) for v in variants}
    try:
        run = _run(course, student, variants, submission.runnable(release), timeout, rerun)
    except GraderFailed as error:
        return Result(
            "broken", [*notes, f"The notebook could not be run: {error}"], written=written
        )

    errors = _errors(run)
    if TIMEOUT in errors:
        notes.append(f"Cells stopped at the time limit: {errors.count(TIMEOUT)}.")
    if CRASH in errors:
        notes.append(f"Cells that crashed Python: {errors.count(CRASH)}.")
    if others := [name for name in dict.fromkeys(errors) if name not in (TIMEOUT, CRASH)]:
        notes.append(f"Errors: {', '.join(others)}.")
    status = "timeout" if TIMEOUT in errors else "graded"
    return Result(status, notes, written=written, issued_to=submission.issued_to, **run)


def _errors(run: dict[str, Any]) -> list[str]:
    return [cell["error"]["name"] for cell in run["cells"] if cell["error"]]


def _work_left_in_release(course: Course, student: str, release: NotebookNode) -> list[str]:
    with suppress(Unreadable):
        if not Submission.read(course.release_path(student), release).is_blank(release):
            return [
                f"The notebook in release/{student} has changed. Copy it to submitted/{student}."
            ]
    return []


def _run(
    course: Course,
    student: str,
    variants: list[Variant],
    notebook: NotebookNode,
    timeout: int,
    rerun: bool,
) -> dict[str, Any]:
    """Run the code, unless the same code has already met the same tests."""
    inputs = json.dumps([variants, [cell.source for cell in notebook.cells]])
    digest = hashlib.sha256(inputs.encode()).hexdigest()
    path = course.root / "autograded" / f"{student}.json"
    with suppress(OSError, ValueError, KeyError):
        saved = json.loads(path.read_bytes())
        more_time_helps = timeout > saved["timeout"] and TIMEOUT in _errors(saved["run"])
        if saved["digest"] == digest and not rerun and not more_time_helps:
            return saved["run"]
    # If the data cannot be had here, stop rather than give the whole class zero.
    getattr(cp.datasets, SOURCES[course.data].loader)()
    run = autograde(notebooks.source(student, variants, checks=False), notebook, timeout)
    write_json(path, {"digest": digest, "timeout": timeout, "run": run})
    return run


def compare(student: str, result: Result, issued: dict[str, list[Variant]]) -> None:
    """Note where a result holds a classmate's set-up or numbers. No score changes here."""
    sources = {cell["source"] for cell in result.cells}
    for other, variants in issued.items():
        if other == student:
            continue
        theirs = [
            part["id"]
            for variant in variants
            for part in variant["parts"]
            if _gave_answers_of(part, result)
        ]
        if any(variant["setup"] in sources for variant in variants):
            result.status = "copied"
            result.private.append(f"Holds the set-up issued to {other}: copied or misfiled.")
        elif theirs:
            result.private.append(f"Gives the numbers of {other} in {', '.join(theirs)}.")
        elif result.issued_to == other:
            result.private.append(f"The file was issued to {other}.")
    if result.status == "copied":
        result.notes.append("This notebook has set-up cells that belong to another variant.")


def _gave_answers_of(part: dict[str, Any], result: Result) -> bool:
    given = result.parts.get(part["id"], {}).get("given", {})
    return all(matches(given.get(a["name"]), a["value"], a["tolerance"]) for a in part["answers"])
