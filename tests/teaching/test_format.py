"""Course folders must open in every later release. Never regenerate format-1/."""

import json
import shutil
from pathlib import Path

import pytest

from companion.cli import main
from tests.teaching.classroom import rows, snapshot


@pytest.fixture
def root(tmp_path):
    return shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "course")


def test_format_1_is_graded_with_its_saved_and_typed_marks(root):
    assert main(["grade", str(root), "--timeout", "300"]) == 0
    book = rows(root / "gradebook.csv", "id")
    found = {s: (r["status"], float(r["computed"]), float(r["written"])) for s, r in book.items()}
    assert found == {"007": ("graded", 2, 1.5), "s002": ("missing", 0, 1)}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2, "new": True}, "course format 2"),
        ({"format": None}, "damaged"),
        ({"students": {"../s001": ""}}, "cannot name a folder"),
        ({"students": {"s003": ""}}, "s003.json is missing"),
    ],
)
def test_a_folder_that_cannot_be_read_is_left_alone(root, change, message, capsys):
    path = root / "course.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    before = snapshot(root)
    assert main(["grade", str(root)]) == 1
    assert message in capsys.readouterr().err
    assert snapshot(root) == before
