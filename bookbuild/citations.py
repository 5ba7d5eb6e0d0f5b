"""An author-year bibliography, and links to its entries that fail on an unknown key."""

from typing import Any

from docutils import nodes
from pybtex.database import Entry
from pybtex.plugin import register_plugin
from pybtex.style.formatting.plain import Style
from pybtex.style.formatting.unsrt import pages
from pybtex.style.template import (
    Node,
    field,
    first_of,
    join,
    names,
    optional,
    optional_field,
    sentence,
    tag,
    words,
)
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

logger = logging.getLogger(__name__)

BIBLIOGRAPHY = "book/bibliography"


class AuthorYear(Style):
    """Surname, Initials (year). Title. Where it appeared. One pattern for every kind of entry."""

    default_name_style = "lastfirst"
    default_sorting_style = "author_year_title"

    def __init__(self) -> None:
        super().__init__(abbreviate_names=True)

    def _template(self, entry: Entry) -> Node:
        def people(role: str) -> Node:
            return names(role, sep=", ", sep2=" and ", last_sep=", and ")

        # Titles keep their capitals, because most of them name a person or a place.
        title = field("title")
        container = first_of[optional_field("journal"), optional_field("booktitle")]
        is_part = "journal" in entry.fields or "booktitle" in entry.fields
        return join(sep=" ")[
            sentence[
                words[
                    first_of[optional[people("author")], optional[people("editor")]],
                    optional["(", field("year"), ")"],
                ]
            ],
            sentence[title if is_part else tag("em")[title]],
            sentence[
                optional[tag("em")[container]],
                optional[field("volume"), optional["(", field("number"), ")"]],
                optional[pages],
                optional[field("edition"), " edition"],
                *map(optional_field, ("publisher", "institution", "school", "howpublished")),
                optional_field("address"),
            ],
            sentence[optional_field("note")],
            self.format_web_refs(entry),
        ]

    def format_entry(self, label: str, entry: Entry, bib_data: Any = None) -> Any:
        setattr(self, f"get_{entry.type}_template", self._template)
        return super().format_entry(label, entry, bib_data)


class CitationLinks(SphinxPostTransform):
    """Resolves `bibliography.md#key` before MyST would look for a heading of that name."""

    default_priority = 6

    def run(self, **kwargs: Any) -> None:
        domain: Any = self.env.get_domain("cite")
        anchors = {citation.key: citation.citation_id for citation in domain.citations}
        for link in list(self.document.findall(addnodes.pending_xref)):
            key = link.get("reftargetid")
            if link["reftarget"] != BIBLIOGRAPHY or not key:
                continue
            if key in anchors:
                here = self.env.docname
                link.replace_self(
                    make_refnode(self.app.builder, here, BIBLIOGRAPHY, anchors[key], link.children)
                )
            else:
                logger.warning(f"no entry {key!r} in the bibliography", location=link)
                link.replace_self(nodes.inline("", "", *link.children))


class PlainEntries(SphinxPostTransform):
    """Drops the entries' labels: readers look an entry up by author and year."""

    default_priority = 6

    def run(self, **kwargs: Any) -> None:
        for citation in list(self.document.findall(nodes.citation)):
            entry = citation.next_node(nodes.paragraph)
            entry["classes"].append("bibliography-entry")
            citation.replace_self(entry)


def setup(app: Sphinx) -> None:
    register_plugin("pybtex.style.formatting", "author-year", AuthorYear)
    app.add_post_transform(CitationLinks)
    app.add_post_transform(PlainEntries)
