"""Start a course folder, or add students to one."""

from collections.abc import Iterable
from pathlib import Path

import nbformat
from tqdm import tqdm

from companion.errors import InputError
from companion.teaching import notebooks
from companion.teaching.bank import select
from companion.teaching.course import Course
from companion.teaching.files import write, write_csv
from companion.teaching.maps import SOURCES
from companion.teaching.roster import check_ids
from companion.teaching.variants import Variant, draw_variant

OUTPUTS = ("release", "key", "variants", "feedback", "gradebook.csv", "written.csv", "marks.json")


def assign(
    topics: Iterable[str], roster: dict[str, str], secret: str, root: Path, *, data: str = "georgia"
) -> tuple[list[str], list[str]]:
    """Give each new student a variant, and write whatever notebooks are missing.

    Return the ids that were added, and those that the course has but the roster does not.
    """
    questions = select(topics)
    course = _course(root, data, [question.id for question in questions], secret)
    # Sorted, so that the roster's order cannot decide who redraws when two variants clash.
    added = sorted(set(roster) - set(course.students))
    check_ids([*course.students, *added])

    issued = course.variants()
    for student in tqdm(added, desc="Drawing variants", unit="student", disable=None, leave=False):
        taken = [variant for variants in issued.values() for variant in variants]
        issued[student] = [
            draw_variant(q, SOURCES[data], secret, student, (v for v in taken if v["id"] == q.id))
            for q in questions
        ]

    # In this order, a run that is cut short leaves a course that the next run completes.
    course.save()
    for student in added:
        course.save_variants(student, issued[student])
    course.students |= {s: name or course.students.get(s, "") for s, name in roster.items()}
    course.save()
    _write_notebooks(course, issued)
    return added, [student for student in course.students if student not in roster]


def _course(root: Path, data: str, questions: list[str], secret: str) -> Course:
    if not (root / "course.json").exists():
        if found := [name for name in OUTPUTS if (root / name).exists()]:
            raise InputError(
                f"{root} already holds {found[0]}, but no course.json. Choose another --out."
            )
        return Course.new(root, data, questions, secret)
    course = Course.open(root)
    if not course.has_secret(secret):
        difference = "another secret"
    elif course.data != data:
        difference = f"--data {course.data}"
    elif set(course.questions) != set(questions):
        difference = f"the questions {' '.join(course.questions)}"
    else:
        return course
    raise InputError(
        f"{root} was assigned with {difference}. Nothing was changed. Give the same again to add "
        "students, or choose another --out for a new assignment."
    )


def _write_notebooks(course: Course, issued: dict[str, list[Variant]]) -> None:
    for student, variants in issued.items():
        editions = {
            course.release_path(student): notebooks.release,
            course.root / "key" / f"{student}.ipynb": notebooks.key,
        }
        for path, edition in editions.items():
            # Someone may have worked in the copy that is there.
            if not path.exists():
                write(path, nbformat.writes(edition(student, variants)) + "\n")
        (course.root / "submitted" / student).mkdir(parents=True, exist_ok=True)
    answers = (
        {"id": student, "part": part["id"], **answer}
        for student, variants in issued.items()
        for variant in variants
        for part in variant["parts"]
        for answer in part["answers"]
    )
    columns = ["id", "part", "name", "meaning", "value", "tolerance"]
    write_csv(course.root / "key" / "answers.csv", columns, answers)
