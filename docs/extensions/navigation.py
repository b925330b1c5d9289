"""Make the site's navigation from the headings and tables of the home page."""

import re

from sphinx.application import Sphinx

from docs.extensions.repository_links import page_name

HEADING = re.compile(r"^## (.*)", re.MULTILINE)
LINK_IN_FIRST_COLUMN = re.compile(r"^\| \[(.*?)\]\((.*?)\) \|", re.MULTILINE)


def parts_of(home_page: str) -> dict[str, list[tuple[str, str]]]:
    """Return the title and the link of each page, under the heading of its part of the manual."""
    _introduction, *pieces = HEADING.split(home_page)
    headings, tables = pieces[0::2], pieces[1::2]
    return {
        heading: LINK_IN_FIRST_COLUMN.findall(table)
        for heading, table in zip(headings, tables, strict=True)
    }


def _add_toctrees(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname != app.config.root_doc:
        return
    for heading, pages in parts_of(source[0]).items():
        entries = "\n".join(f"{title} <{page_name(link)}>" for title, link in pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{entries}\n```\n"


def setup(app: Sphinx) -> None:
    """Register the extension with Sphinx."""
    app.connect("source-read", _add_toctrees, priority=100)  # Before the links are rewritten.
