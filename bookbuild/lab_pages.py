"""Shows the book's pages in JupyterLab as the built book does, and saves them as written."""

import re
from copy import deepcopy
from itertools import pairwise
from pathlib import Path
from typing import Any

from jupytext import AsyncTextFileContentsManager, reads
from nbformat import NotebookNode, from_dict
from nbformat.v4 import new_markdown_cell

from bookbuild.prose import FENCED

PAGE = re.compile(r"/?book/.*\.md")
CUT = re.compile(r"^(?=#{2,3} |#### Solution$)|(?<=^#### Solution)$", re.MULTILINE)
COLLAPSED = "jp-MarkdownHeadingCollapsed"
CONTINUES = "continues_previous_cell"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}

SPHINX_ONLY = re.compile(r"^```\{(bibliography|eval-rst)\}.*?^```$", re.DOTALL | re.MULTILINE)
API_NOTE = "*The built book has the docstrings here. In a notebook, use `help(cp.moran)`.*"


def fold_solutions(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Cut text at its headings, because JupyterLab folds only whole cells under a heading."""
    folded = []
    for cell in cells:
        if cell.cell_type != "markdown":
            folded.append(cell)
            continue
        text = cell.source
        fences = [fence.span() for fence in FENCED.finditer(text)]
        cuts = [cut.start() for cut in CUT.finditer(text)]
        cuts = [at for at in cuts if not any(start < at < end for start, end in fences)]
        pieces = [text[a:b].strip("\n") for a, b in pairwise([0, *cuts, len(text)])]
        for number, piece in enumerate(list(filter(None, pieces)) or [""]):
            part = new_markdown_cell(piece, metadata={CONTINUES: True} if number else cell.metadata)
            if piece == "#### Solution":
                part.metadata[COLLAPSED] = True
            folded.append(part)
    return folded


def rejoin(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Undo `fold_solutions`, keeping the reader's edits."""
    joined: list[NotebookNode] = []
    for cell in deepcopy(cells):
        cell.metadata.pop(COLLAPSED, None)
        continues = cell.metadata.pop(CONTINUES, False)
        if continues and joined and joined[-1].cell_type == cell.cell_type == "markdown":
            joined[-1].source += f"\n\n{cell.source}"
        else:
            joined.append(cell)
    return joined


def _references(file: Path) -> str:
    from pybtex.database import parse_file

    from bookbuild.citations import AuthorYear  # imports Sphinx, which would slow the start

    entries = AuthorYear().format_bibliography(parse_file(file, encoding="utf-8"))
    return "\n\n".join(" ".join(entry.text.render_as("text").split()) for entry in entries)


class BookContents(AsyncTextFileContentsManager):
    """Jupytext's contents manager, with solutions folded and Sphinx's directives filled in."""

    async def get(self, path: str, content: bool = True, **options: Any) -> dict[str, Any]:
        if not (PAGE.fullmatch(path) and content and options.get("type") in {"notebook", None}):
            return await super().get(path, content=content, **options)
        text = (await super().get(path, type="file", format="text"))["content"]
        if "format_name: myst" in text:
            model = await super().get(path, **options)
        else:
            # Jupytext would guess this page's format, and take its admonitions for Pandoc's.
            # It is read-only because saving would turn it into a notebook.
            model = await super().get(path, content=False, **options)
            notebook = reads(SPHINX_ONLY.sub(self._fill, text), fmt="md:myst")
            notebook.metadata.kernelspec = KERNEL  # or JupyterLab asks for one
            model |= {"type": "notebook", "format": "json", "content": notebook, "writable": False}
        model["content"].cells = fold_solutions(model["content"].cells)
        return model

    def _fill(self, directive: re.Match[str]) -> str:
        bibtex = Path(self.root_dir, "book", "references.bib")
        return _references(bibtex) if directive[1] == "bibliography" else API_NOTE

    async def save(self, model: dict[str, Any], path: str = "") -> dict[str, Any]:
        if PAGE.fullmatch(path) and model["type"] == "notebook":
            notebook = from_dict(model["content"])
            notebook.cells = rejoin(notebook.cells)
            model = model | {"content": notebook}
        return await super().save(model, path)
