"""Turns a page into a notebook that stands alone: plain Markdown, and no relative link."""

import posixpath
import re

import nbformat
from nbformat import NotebookNode
from pybtex.database import parse_file

from bookbuild.citations import BIBLIOGRAPHY, AuthorYear
from bookbuild.pages import Page
from bookbuild.prose import FENCED, INLINE_CODE, LINK, MATH, figure_texts
from bookbuild.repository import Repository

ADMONITION = re.compile(
    r"^(?P<fence>:{3,}|`{3,})\{(?P<kind>admonition|note|tip|warning|important)\} *(?P<title>.*)\n"
    r"(?::[\w-]+:.*\n)*(?P<body>(?:.*\n)*?)(?P=fence) *$",
    re.MULTILINE,
)
KEPT_TAGS = {"raises-exception"}


def _set_off(match: re.Match[str]) -> str:
    """An admonition between rules. A block quote would put its `>` inside display math."""
    title = match["title"].strip() or match["kind"].capitalize()
    return f"\n---\n\n**{title}**\n\n{ADMONITION.sub(_set_off, match['body']).strip()}\n\n---\n"


def _relink(text: str, page: Page, site: str, cited: set[str]) -> str:
    """Point links at the published book, or leave their words. Note the keys that are cited."""
    literal = [m.span() for kind in (FENCED, INLINE_CODE, MATH) for m in kind.finditer(text)]

    def replace(link: re.Match[str]) -> str:
        words, target = link.groups()
        file, _, fragment = target.partition("#")
        if ":" in file or any(start <= link.start() < end for start, end in literal):
            return link[0]
        docname = posixpath.normpath(posixpath.join(page.docname, "..", file)).removesuffix(".md")
        if docname == BIBLIOGRAPHY and fragment:
            cited.add(fragment)
        elif site and file.endswith(".md") and not docname.startswith("book/instructor/"):
            return f"[{words}]({site.rstrip('/')}/{docname}.html{'#' * bool(fragment)}{fragment})"
        return words

    return LINK.sub(replace, text)


def _references(page: Page, keys: set[str]) -> str:
    entries = parse_file(page.root / "book" / "references.bib", encoding="utf-8").entries
    formatted = AuthorYear().format_entries([entries[key] for key in keys if key in entries])
    items = (" ".join(entry.text.render_as("text").split()) for entry in formatted)
    return "## References\n\n" + "\n".join(f"- {item}" for item in items)


def _preface(title: str, repository: Repository | None) -> str:
    if repository:
        address = f"git+{repository.url}@{repository.branch}"
        install = f'`pip install "companion[book] @ {address}"`'
    else:
        install = '`pip install ".[book]"` in a copy of the book\'s repository'
    return (
        f"From *{title}* (text CC BY 4.0, code BSD 3-Clause). This notebook runs from any folder "
        f"once the book's packages are installed: {install}."
    )


def standalone(page: Page, title: str, repository: Repository | None, site: str) -> NotebookNode:
    """The notebook behind a page's download button. `site` is the book's address, or empty."""
    cited: set[str] = set()

    def markdown(text: str) -> NotebookNode:
        plain = _relink(ADMONITION.sub(_set_off, text), page, site, cited)
        return nbformat.v4.new_markdown_cell(plain.strip())

    cells = [markdown(_preface(title, repository))]
    for _, cell in page.cells():
        if cell.cell_type == "markdown":
            cells.append(markdown(cell.source))
        elif cell.cell_type == "code":
            tags = set(cell.metadata.get("tags", []))
            cells.append(nbformat.v4.new_code_cell(cell.source))
            if tags & KEPT_TAGS:
                cells[-1].metadata.tags = sorted(tags & KEPT_TAGS)
            if tags & {"hide-input", "remove-input", "remove-cell"}:
                cells[-1].metadata.jupyter = {"source_hidden": True}
            if caption := figure_texts(cell.metadata)[0]:
                cells.append(markdown(f"**Figure.** {caption}"))
    if cited:
        cells.append(nbformat.v4.new_markdown_cell(_references(page, cited)))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
