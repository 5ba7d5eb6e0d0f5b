"""Grade a course folder, and write its gradebook, marking sheet and feedback."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from companion.teaching import feedback
from companion.teaching.course import Course
from companion.teaching.files import write, write_csv, write_xlsx
from companion.teaching.marks import Marks
from companion.teaching.notebooks import points_of
from companion.teaching.results import Result, compare, evaluate
from companion.teaching.submissions import find
from companion.teaching.variants import Variant


def grade(
    root: Path,
    *,
    timeout: int = 60,
    jobs: int = 1,
    rerun: bool = False,
    encoding: str | None = None,
) -> tuple[list[dict[str, Any]], list[str]]:
    """Return the gradebook's rows, and a line for each file that was not used."""
    course = Course.open(root)
    issued = course.variants()
    marks = Marks(root, issued)
    # Once now, to report a bad mark before the long wait, and again for marks typed during it.
    marks.collect(encoding)
    files, strays = find(root / "submitted", issued)
    results = _evaluate_all(course, issued, files, timeout, jobs, rerun)
    marks.collect(encoding)

    rows = []
    for student, result in results.items():
        compare(student, result, issued)
        rows.append(_row(course, student, issued[student], result, marks))
        page = feedback.page(rows[-1], issued[student], result, marks)
        write(root / "feedback" / f"{student}.html", page)
    marks.write_sheet(results)
    columns = ["id", "name", "status", "total", "possible", "computed", "written", "unmarked"]
    columns += [*course.questions, "notes"]
    write_csv(root / "gradebook.csv", columns, rows)
    write_xlsx(root / "gradebook.xlsx", columns, rows)

    unused = [f"{path} matches no id. Move it into submitted/<id>/." for path in strays]
    for suffix in (".xlsx", ".ods", ".numbers"):
        if (path := marks.sheet.with_suffix(suffix)).exists():
            unused.append(f"{path}. Marks are read only from written.csv: save them as CSV.")
    return rows, unused


def _evaluate_all(
    course: Course,
    issued: dict[str, list[Variant]],
    files: dict[str, list[Path]],
    timeout: int,
    jobs: int,
    rerun: bool,
) -> dict[str, Result]:
    task = partial(evaluate, course, timeout=timeout, rerun=rerun)
    with ExitStack() as stack:
        apply: Any = map
        if jobs > 1:
            # Processes, because nbgrader changes the working directory.
            pool = ProcessPoolExecutor(jobs, mp_context=multiprocessing.get_context("spawn"))
            stack.callback(pool.shutdown, cancel_futures=True)
            apply = pool.map
        results = apply(task, issued, issued.values(), [files[student] for student in issued])
        progress = tqdm(results, "Grading", len(issued), unit="student", disable=None, leave=False)
        return dict(zip(issued, progress, strict=True))


def _row(
    course: Course, student: str, variants: list[Variant], result: Result, marks: Marks
) -> dict[str, Any]:
    computed = {v["id"]: sum(result.score(part["id"]) for part in v["parts"]) for v in variants}
    written = {v["id"]: marks.get(student, v["written"]["id"])["mark"] or 0 for v in variants}
    waiting = [
        question
        for question, answer in result.written.items()
        if answer and marks.get(student, question)["mark"] is None
    ]
    points = {
        **{question: computed[question] + written[question] for question in computed},
        "computed": sum(computed.values()),
        "written": sum(written.values()),
        "total": sum(computed.values()) + sum(written.values()),
    }
    return {
        "id": student,
        "name": course.students[student],
        "status": result.status,
        **{column: round(value, 6) for column, value in points.items()},
        "possible": sum(points_of(variant) for variant in variants),
        "unmarked": len(waiting),
        "notes": " ".join([*result.private, *result.notes]),
    }
