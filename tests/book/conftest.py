"""A tiny book with the real configuration, for testing the tools that build the real one."""

import shutil
import subprocess
import sys

import pytest

from bookbuild.pages import ROOT, Page

SAMPLE = ROOT / "tests" / "book" / "sample"


class Book:
    def __init__(self, root):
        self.root = root

    @classmethod
    def sample(cls, root):
        shutil.copytree(SAMPLE, root, dirs_exist_ok=True)
        shutil.copy(ROOT / "_config.yml", root)
        shutil.copytree(ROOT / "book" / "_static", root / "book" / "_static")
        return cls(root)

    def write(self, name, text, *, is_chapter=False):
        page = Page(self.root, name, is_chapter)
        page.path.parent.mkdir(parents=True, exist_ok=True)
        page.path.write_text(text, encoding="utf-8")
        return page

    def edit(self, file, old, new):
        path = self.root / file
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")

    def run(self, *arguments):
        """Run a command of the Makefile; return its exit status and all that it printed."""
        result = subprocess.run(
            [sys.executable, "-m", "bookbuild", *arguments, "--root", self.root],
            cwd=ROOT,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        return result.returncode, result.stdout


@pytest.fixture
def book(tmp_path):
    """A copy of the sample book that has never been run."""
    return Book.sample(tmp_path / "sample")


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The sample book, refreshed and built in both editions, the instructor's first."""
    book = Book.sample(tmp_path_factory.mktemp("built"))
    book.edit("_config.yml", '  url: ""', '  url: "https://github.com/owner/name"')
    for command in ("refresh", "instructor", "student"):
        status, printed = book.run(command)
        assert status == 0, printed
    return book


@pytest.fixture
def rebuilt(built, tmp_path):
    """A copy of the built sample, free to be changed."""
    ignore = shutil.ignore_patterns("mathjax")
    return Book(shutil.copytree(built.root, tmp_path / "copy", ignore=ignore))
