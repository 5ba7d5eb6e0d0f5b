"""The instructor's marks for written answers.

They are typed into written.csv and copied to marks.json, so that losing a row, or the whole
sheet, loses no mark. Rows are found by a key such as "007/moran-plot-text", which a spreadsheet
leaves alone even as it turns the id 007 into 7.
"""

import hashlib
from collections import defaultdict
from pathlib import Path
from typing import Any

from companion.errors import InputError
from companion.tables import find_column, read_table
from companion.teaching.files import from_text, read_json, write_csv, write_json
from companion.teaching.results import Result
from companion.teaching.variants import Variant

COLUMNS = ["key", "id", "points", "mark", "comment", "note", "answer"]
COLUMNS += ["rubric", "prompt", "model", "version"]
# Excel splits a longer cell across rows when it opens a CSV file.
MAX_CELL = 30_000
MIN_WORDS_TO_COMPARE = 12


class Marks:
    """Every mark and comment entered so far, by key."""

    def __init__(self, root: Path, issued: dict[str, list[Variant]]) -> None:
        self.sheet, self.store = root / "written.csv", root / "marks.json"
        self.saved: dict[str, Any] = read_json(self.store) if self.store.exists() else {}
        self.questions = {
            f"{student}/{variant['written']['id']}": variant["written"]
            for student, variants in issued.items()
            for variant in variants
        }

    def get(self, student: str, question: str) -> dict[str, Any]:
        return self.saved.get(f"{student}/{question}", {"mark": None, "comment": ""})

    def collect(self, encoding: str | None) -> None:
        """Save what has been typed into the sheet. An empty mark never erases a saved one."""
        if not self.sheet.exists() or len(self.sheet.read_bytes().strip().splitlines()) < 2:
            return
        names = ["key", "mark", "comment", "version"]
        table = read_table(self.sheet, expect=names, text=True, encoding=encoding).fillna("")
        typed: dict[str, Any] = {}
        for key, mark, comment, version in table[[find_column(table, n) for n in names]].to_numpy():
            if not mark and not comment:
                continue
            if key not in self.questions:
                raise InputError(
                    f"{self.sheet} has a mark or comment for {key!r}, which is no answer's key. "
                    "Restore the key, or remove the row."
                )
            entry = {"mark": self._number(key, mark), "comment": from_text(comment)}
            if key in typed and typed[key] != entry:
                raise InputError(f"{self.sheet} marks {key} twice, differently. Remove one row.")
            typed[key] = entry
            before = self.saved.get(key, {})
            if any(before.get(name) != value for name, value in entry.items()):
                self.saved[key] = {**entry, "version": version}
        write_json(self.store, self.saved)

    def _number(self, key: str, text: str) -> float | None:
        if not text:
            return self.saved.get(key, {}).get("mark")
        points = self.questions[key]["points"]
        try:
            # No mark reaches a thousand, so a comma can only be a decimal mark.
            if 0 <= (mark := float(text.replace(",", "."))) <= points:
                return mark
        except ValueError:
            pass
        raise InputError(
            f"In {self.sheet}, the mark for {key} is {text!r}. Give a number from 0 to {points}."
        )

    def write_sheet(self, results: dict[str, Result]) -> None:
        """List each answer that was given or marked, with one question's answers together."""
        authors = defaultdict(list)
        for student, result in results.items():
            for answer in result.written.values():
                if len(answer.split()) >= MIN_WORDS_TO_COMPARE:
                    authors[_version(answer)].append(student)
        rows = []
        for key, question in self.questions.items():
            student = key.partition("/")[0]
            answer = results[student].written.get(question["id"], "")
            if not answer and key not in self.saved:
                continue
            entry, version = self.get(student, question["id"]), _version(answer)
            notes = list(results[student].private)
            if others := [other for other in authors[version] if other != student]:
                notes.append(f"Same text as {', '.join(others)}.")
            if entry.get("version", version) != version:
                notes.insert(0, "The answer has changed since it was marked.")
            rows.append(
                {
                    **question,
                    **entry,
                    "question": question["id"],
                    "key": key,
                    "id": student,
                    "note": " ".join(notes),
                    "answer": answer[:MAX_CELL],
                    "rubric": "\n".join(f"1 point: {line}" for line in question["rubric"]),
                    "version": version,
                }
            )
        order = list(dict.fromkeys(question["id"] for question in self.questions.values()))
        write_csv(self.sheet, COLUMNS, sorted(rows, key=lambda row: order.index(row["question"])))


def _version(answer: str) -> str:
    # The letter keeps a spreadsheet from reading the digits as a number.
    return "v" + hashlib.sha256(" ".join(answer.lower().split()).encode()).hexdigest()[:10]
