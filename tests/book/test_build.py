"""What the build makes of a page, and what stops it."""

import json
import re
import sys

from bookbuild.execution import execute, run_pages
from bookbuild.pages import code_cells


def cell(code):
    return f"```{{code-cell}} ipython3\n{code}\n```\n"


def test_a_solution_folds_out_with_its_code_and_figure(built):
    exercises = built.html("means").select("section.exercise")
    assert [len(exercise.select("details.solution")) for exercise in exercises] == [1, 1, 1, 0]
    solution = exercises[0].select_one("details.solution")
    assert not solution.has_attr("open")
    assert "Plot the values" not in solution.text
    assert "plt.subplots" in solution.text
    (figure,) = solution.select("figure")
    assert figure.img["alt"] == "A rising line."
    assert "Figure 1.1" in figure.figcaption.text


def test_a_dropdown_folds_out(built):
    assert "same weight" in built.html("means").select_one("details.aside").text


def test_citations_lead_to_their_entries(built):
    link = built.html("means").find("a", string="Moran (1950)")
    assert link["href"] == "bibliography.html#moran1950"
    entry = " ".join(built.html("bibliography").find(id="moran1950").text.split())
    assert entry.startswith("Moran, P. A. P. (1950). Notes on continuous stochastic phenomena.")


def test_pages_load_nothing_remote(built):
    loaded = built.html("means").select("[src], link[href]")
    addresses = [element.get("src") or element["href"] for element in loaded]
    assert any("mathjax" in address for address in addresses)
    assert not [address for address in addresses if re.match(r"(https?:)?//", address)]


def test_stderr_errors_and_unknown_keys_fail_the_build_and_keep_the_last_site(rebuilt):
    noisy = cell("import warnings\nwarnings.warn('careful')")
    rebuilt.write("bad", f"# Bad\n\n[X](bibliography.md#nobody)\n\n{noisy}\n{cell('[][0]')}")
    rebuilt.list_page("bad")
    status, printed = rebuilt.run("student")
    assert status == 1
    assert re.search(r"bad\.md:5: WARNING: the cell wrote to stderr:\n.*careful", printed)
    assert re.search(r"bad\.md:10: WARNING: .*IndexError", printed, re.DOTALL)
    assert "no entry 'nobody'" in printed
    assert "20.333" in rebuilt.html("means").text


def test_a_missing_page_stops_the_book_but_not_a_preview(rebuilt):
    rebuilt.list_page("unwritten")
    status, printed = rebuilt.run("student")
    assert status == 1
    assert "book/unwritten.md is listed in _toc.yml but does not exist" in printed
    status, printed = rebuilt.run("preview", "means")
    assert (status, "WARNING" in printed) == (0, False)
    assert "20.333" in rebuilt.html("means", "preview").text


def test_plain_jupyter_book_builds_it_and_with_no_address_has_no_button(rebuilt):
    rebuilt.edit("_config.yml", "https://github.com/owner/name", "")
    command = "from jupyter_book.cli.main import main; main()"
    status, printed = rebuilt.python("-c", command, "build", ".", "-W")
    assert status == 0, printed
    page = rebuilt.html("means")
    assert "20.333" in page.text
    assert page.select(".btn-download-notebook-button")
    assert not page.select("a[href*=mybinder], a[href*=github]")


def test_a_run_is_reused_until_the_code_or_companion_changes(book):
    def ran(prose, code):
        (run,) = run_pages([book.write("page", f"{prose}\n\n{cell(code)}")])
        assert run.notebook.cells[0].source == prose
        assert run.notebook.cells[1].outputs[0].data["text/plain"] == code
        return bool(run.seconds)

    source = book.root / "companion" / "moran.py"
    source.parent.mkdir()
    source.write_text("old = 1")
    assert ran("Words", "1")
    assert not ran("Other words", "1")
    assert ran("Other words", "2")
    source.write_text("new = 1")
    assert ran("Other words", "2")


def test_a_build_skips_hidden_cells_and_its_run_does_not_pass_for_a_whole_one(book):
    page = book.write("page", cell(":tags: [remove-cell]\n\nassert False"))
    assert [run.problems for run in run_pages([page], hidden=False)] == [[]]
    assert all(run.problems for run in run_pages([page]))


def test_the_pages_of_a_whole_build_share_nothing_and_fail_alone(book, capfd):
    tidy = (
        "import glob, os, sys, numpy\n"
        "print(hasattr(numpy, 'mark'), glob.glob('*'), os.getenv('COMPANION_OFFLINE'),"
        " sys.flags.hash_randomization, 'libpysal' in sys.modules)\n"
        "numpy.mark = open('left-behind', 'w').close()"
    )
    faults = {
        "ZeroDivisionError": "1 / 0",
        "careful": "import warnings\nwarnings.warn('careful')",
        "Kernel died": "import os\nos._exit(1)",
    }
    codes = [tidy, *faults.values(), tidy, tidy]
    pages = [book.write(f"page{k}", cell(code)) for k, code in enumerate(codes)]
    first, *failed, second, third = run_pages(pages, hidden=False)
    for run in (first, second, third):
        printed = code_cells(run.notebook)[0].outputs[0].text
        assert printed == f"False [] 1 0 {sys.platform == 'linux'}\n"
    for run, cause in zip(failed, faults, strict=True):
        assert cause in run.problems[0].message
    assert all(line.startswith("Running") for line in capfd.readouterr().out.splitlines())


def test_the_kernel_is_this_python_offline_in_an_empty_folder(book, tmp_path, monkeypatch):
    spec = tmp_path / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    spec.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "x", "language": "x"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.delenv("COMPANION_OFFLINE")
    code = "import glob, os, sys\nprint(sys.prefix, os.getenv('COMPANION_OFFLINE'), glob.glob('*'))"
    run = execute(book.write("page", cell(code)))
    assert code_cells(run.notebook)[0].outputs[0].text == f"{sys.prefix} 1 []\n"
