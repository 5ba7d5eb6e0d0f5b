"""What all tests share: no network, no windows, the built site, and CI's ban on skips."""

import os
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

ROOT = Path(__file__).resolve().parent.parent

os.environ["COMPANION_OFFLINE"] = "1"
# Chosen in this process only: kernels inherit the environment, and need the inline backend.
os.environ.pop("MPLBACKEND", None)
matplotlib.use("Agg")


def build(edition, folder, name):
    """Build in a process and a folder of its own, so that _build/html is left as it is."""
    command = [sys.executable, "-m", "bookbuild", edition, "--out", folder]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if result.returncode:
        pytest.fail(f"The book does not build:\n{result.stdout}{result.stderr}", pytrace=False)
    return folder / name


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The student edition, built once from the present source. Its pages are book/NAME.html."""
    return build("student", tmp_path_factory.mktemp("site"), "html")


@pytest.fixture(scope="session")
def instructor_site(tmp_path_factory):
    return build("instructor", tmp_path_factory.mktemp("site"), "instructor")


class NoSkips:
    """Turns every skip into a failure, on a machine that is meant to have everything."""

    @staticmethod
    def forbid(report):
        if report.skipped and not hasattr(report, "wasxfail"):
            report.outcome = "failed"
            report.longrepr = f"BOOK_NO_SKIPS=1 allows no skip. {report.longrepr[-1]}"
        return report

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self):
        return self.forbid((yield))

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_make_collect_report(self):
        return self.forbid((yield))


def pytest_configure(config):
    # A plugin, because a conftest's own hooks would not see the doctests in companion/.
    if os.environ.get("BOOK_NO_SKIPS") == "1":
        config.pluginmanager.register(NoSkips())
