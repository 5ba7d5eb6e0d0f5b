"""Find what students handed in, and mend what an editor or a slip did to it."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from companion.teaching.notebooks import KERNEL, NO_ANSWER
from companion.teaching.roster import canonical

MAX_BYTES = 50_000_000


class Unreadable(Exception):
    """A submission cannot be graded. The message says why."""


def find(folder: Path, students: Iterable[str]) -> tuple[dict[str, list[Path]], list[Path]]:
    """Return each student's files, from `<id>/` or `<id>.ipynb`, and what belongs to nobody."""
    ids = {canonical(student): student for student in students}
    files: dict[str, list[Path]] = {student: [] for student in ids.values()}
    strays = []
    for entry in sorted(folder.glob("*")):
        found = [
            path
            for path in (sorted(entry.rglob("*")) if entry.is_dir() else [entry])
            if path.is_file()
            and not any(p.startswith((".", "__MACOSX")) for p in path.relative_to(folder).parts)
        ]
        owner = ids.get(canonical(entry.name if entry.is_dir() else entry.stem))
        if owner:
            files[owner] += found
        elif found:
            strays.append(entry)
    return files, strays


def choose(student: str, files: list[Path]) -> tuple[Path, list[str]]:
    """Return the notebook to grade, and notes on anything unexpected."""
    notebooks = [path for path in files if ".ipynb" in path.name.lower()]
    named = [path for path in notebooks if canonical(path.stem) == canonical(student)]
    names = ", ".join(path.name for path in notebooks or files)
    if not notebooks:
        raise Unreadable(f"No notebook among {names}.")
    if len(named or notebooks) > 1:
        raise Unreadable(f"Several notebooks: {names}. Keep one, named {student}.ipynb.")
    path = (named or notebooks)[0]
    if len(notebooks) > 1:
        return path, [f"Graded {path.name} only, of {names}."]
    return path, [] if named else [f"Graded {path.name}, in place of {student}.ipynb."]


@dataclass
class Cell:
    """A submitted cell, with the name of the issued cell that it stands for, if any."""

    name: str | None
    code: bool
    text: str


@dataclass
class Submission:
    """A notebook's cells, with none of the outputs or metadata that could steer grading."""

    cells: list[Cell]
    issued_to: str | None

    @classmethod
    def read(cls, path: Path, release: NotebookNode) -> "Submission":
        try:
            if path.stat().st_size > MAX_BYTES:
                raise Unreadable(f"{path.name} is over {MAX_BYTES // 10**6} MB. Clear its outputs.")
            raw = json.loads(path.read_bytes())
            cells = [_cell(cell, release) for cell in raw["cells"]]
            issued_to = raw.get("metadata", {}).get("companion", {}).get("student")
        except OSError as error:
            raise Unreadable(f"{path.name} cannot be opened: {error.strerror}.") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise Unreadable(f"{path.name} is cut off, or is not a Jupyter notebook.") from None
        if not any(cell.name not in (None, "instructions", "imports") for cell in cells):
            raise Unreadable(f"{path.name} holds none of this assignment's cells.")
        return cls(cells, issued_to)

    def is_blank(self, release: NotebookNode) -> bool:
        issued = {cell.source.strip() for cell in release.cells}
        return all(cell.text in issued or not cell.text for cell in self.cells)

    def written(self, name: str) -> str:
        """Return the text below a prompt, whichever cells the student typed it in."""
        texts, inside = [], False
        for cell in self.cells:
            if cell.name:
                inside = cell.name in (name, f"{name}-prompt")
            if inside and (cell.name == name or not (cell.name or cell.code)):
                texts.append(cell.text.replace(NO_ANSWER, "").strip())
        return "\n\n".join(filter(None, texts))

    def runnable(self, release: NotebookNode) -> NotebookNode:
        """Return the code to run, with each part's test once, and deleted set-up cells back."""
        issued = {cell.id: cell for cell in release.cells}
        order = list(issued)
        tests = {n for n, cell in issued.items() if cell.metadata.get("nbgrader", {}).get("grade")}
        tests = {name for name in tests if issued[name].cell_type == "code"}
        needed = {"imports", *tests}
        # Into someone else's notebook, this student's set-up would bring this student's answers.
        if self.issued_to in (None, release.metadata.companion.student):
            needed |= {name for name in order if name.endswith("-setup")}

        cells = list(self.cells)
        for name in sorted(needed - {cell.name for cell in cells}, key=order.index):
            later = order[order.index(name) + 1 :]
            place = next((i for i, cell in enumerate(cells) if cell.name in later), len(cells))
            cells.insert(place, Cell(name, True, issued[name].source))

        last = {cell.name: cell for cell in cells}
        runnable = []
        for cell in cells:
            original = issued.get(cell.name)
            ours = original is not None and cell.text == original.source.strip()
            if (cell.code or (ours and cell.name in needed)) and cell.text:
                metadata = {"companion": cell.name, "issued": ours}
                runnable.append(new_code_cell(cell.text, metadata=metadata))
            if cell.name in tests and cell is last[cell.name]:
                # nbgrader fills in the hidden test.
                test = {"nbgrader": issued[cell.name].metadata.nbgrader, "issued": True}
                runnable.append(new_code_cell("", metadata=test))
        return new_notebook(cells=runnable, metadata={"kernelspec": KERNEL})


def _cell(raw: dict[str, Any], release: NotebookNode) -> Cell:
    text = "".join(raw["source"]).replace("\r\n", "\n").replace("\0", "").strip()
    text = text.encode(errors="replace").decode()
    labels = (raw.get("metadata", {}).get("companion"), raw.get("id"))
    by_label = (cell.id for cell in release.cells if cell.id in labels)
    same_text = [cell.id for cell in release.cells if cell.source.strip() == text != NO_ANSWER]
    name = next(by_label, same_text[0] if len(same_text) == 1 else None)
    return Cell(name, raw["cell_type"] == "code", text)
