"""The `assign` and `grade` commands."""

import argparse
import importlib.util
import os
import sys
import textwrap
from collections import Counter
from pathlib import Path

from companion.errors import InputError


def add_parsers(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    """Add `assign` and `grade` to the command line."""
    assign = subparsers.add_parser(
        "assign",
        help="write a notebook for each student, and an answer key",
        description="Write each student's own variant of an assignment, and an answer key.",
    )
    assign.add_argument(
        "topics",
        nargs="*",
        metavar="TOPIC",
        help="weights, lag, joins, moran, geary, getis-ord, inference, scale, or a question's id",
    )
    assign.add_argument("--list", action="store_true", help="show questions, points and minutes")
    assign.add_argument("--roster", type=Path, help="a table with an id column and optional names")
    assign.add_argument("--encoding", help="the roster's encoding, if it cannot be detected")
    assign.add_argument("--delimiter", help="the roster's separator, if it cannot be detected")
    assign.add_argument("--sheet", help="the roster's sheet, by name or number, in a workbook")
    assign.add_argument(
        "--secret",
        default=os.environ.get("COMPANION_SECRET"),
        metavar="KEY",
        help="a private phrase that fixes the variants (default: $COMPANION_SECRET)",
    )
    assign.add_argument(
        "--out", type=Path, default=Path("course"), help="the course folder (default: course)"
    )
    assign.add_argument(
        "--data",
        choices=["georgia", "berlin", "referendum"],
        default="georgia",
        help="the map that students work on (default: georgia)",
    )
    assign.set_defaults(run=_assign)

    grade = subparsers.add_parser(
        "grade",
        help="run the submitted notebooks, and write a gradebook and feedback",
        description="Grade the notebooks in COURSE/submitted. This runs the students' code "
        "with your permissions: use an account or machine that holds nothing private.",
    )
    grade.add_argument("course", type=Path, metavar="COURSE", help="the folder made by assign")
    grade.add_argument(
        "--timeout",
        type=_positive,
        default=60,
        metavar="SECONDS",
        help="time allowed for one cell (default: 60)",
    )
    grade.add_argument(
        "--jobs", type=_positive, default=1, metavar="N", help="notebooks run at once (default: 1)"
    )
    grade.add_argument("--rerun", action="store_true", help="run unchanged submissions again too")
    grade.add_argument("--encoding", help="the encoding of written.csv, if it cannot be detected")
    grade.set_defaults(run=_grade)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _require_extra() -> None:
    missing = [name for name in ("nbgrader", "ipykernel") if not importlib.util.find_spec(name)]
    if missing:
        raise InputError(
            f"Assignments need the teaching extra ({' and '.join(missing)} not found). "
            'In a clone of the book\'s repository, run: python -m pip install ".[teaching]"'
        )


def _list(topics: list[str]) -> None:
    from companion.teaching.bank import TOPICS, select

    questions = select(topics or list(TOPICS))
    print(f"{'question':<24}{'points':>6}{'minutes':>9}  title and learning goal")
    for question in questions:
        print(f"{question.id:<24}{question.points:>6}{question.minutes:>9}  {question.title}")
        print(textwrap.indent(textwrap.fill(question.goal, 58), " " * 41))
    points, minutes = sum(q.points for q in questions), sum(q.minutes for q in questions)
    print(f"{'total':<24}{points:>6}{minutes:>9}")


def _assign(args: argparse.Namespace) -> int:
    if args.list:
        _list(args.topics)
        return 0
    needed = {"a TOPIC": args.topics, "--roster": args.roster, "--secret": args.secret}
    if missing := [name for name, value in needed.items() if not value]:
        raise InputError(f"assign needs {' and '.join(missing)}. --list shows the questions.")
    _require_extra()
    from companion.teaching.assign import assign
    from companion.teaching.roster import read_roster

    roster = read_roster(
        args.roster, encoding=args.encoding, delimiter=args.delimiter, sheet=args.sheet
    )
    added, unlisted = assign(args.topics, roster, args.secret, args.out, data=args.data)
    print(f"Students: {len(added)} new, {len(roster) - len(added)} already assigned.")
    if unlisted:
        print(f"No longer on the roster, but kept: {', '.join(unlisted)}", file=sys.stderr)
    print(f"Hand out  {args.out / 'release' / '<id>'}  (everything else is private)")
    print(f"Key       {args.out / 'key'}")
    print(f"Collect   {args.out / 'submitted' / '<id>'}")
    return 0


def _grade(args: argparse.Namespace) -> int:
    _require_extra()
    from companion.teaching.grade import grade

    rows, strays = grade(
        args.course, timeout=args.timeout, jobs=args.jobs, rerun=args.rerun, encoding=args.encoding
    )
    width = max((len(row["id"]) for row in rows), default=0)
    for row in rows:
        score = f"{row['total']:g}/{row['possible']:g}"
        print(f"{row['id']:<{width}}  {score:>9}  {row['status']:<9} {row['notes']}".rstrip())
    for stray in strays:
        print(f"Not graded: {stray}", file=sys.stderr)
    statuses = Counter(row["status"] for row in rows)
    print(", ".join(f"{count} {status}" for status, count in statuses.items()))
    print(f"Gradebook {args.course / 'gradebook.csv'}")
    print(f"Feedback  {args.course / 'feedback'}")
    if unmarked := sum(row["unmarked"] for row in rows):
        print(f"To mark   {unmarked} in {args.course / 'written.csv'}; then run grade again")
    return 0
