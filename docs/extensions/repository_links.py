"""Make the links that lead out of docs/ work in the website.

On GitHub, such a link opens a file or a folder of the repository. The website has no repository
behind it, so it gets a page for each of them: the highlighted source, or a list of the folder's
files. Two Markdown files outside docs/ become ordinary pages of the manual.
"""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.highlighting import PygmentsBridge
from sphinx.util import logging
from sphinx.util.osutil import relative_uri

DOCS = Path(__file__).resolve().parents[1]
ROOT = DOCS.parent
PAGES_OUTSIDE_DOCS = {
    "contributing": ROOT / "CONTRIBUTING.md",
    "samples": ROOT / "sample_data" / "README.md",
}
"""Each of these replaces the text of the placeholder page with that name in docs/."""
LANGUAGES = {".py": "python", ".toml": "toml", ".js": "javascript", ".css": "css", ".md": "md"}
"""A folder's page lists the files with these extensions."""
RELATIVE_LINK = re.compile(r"\]\((?!https?:)(?P<path>[^)#\s]+)(?P<anchor>#[^)\s]*)?\)")

logger = logging.getLogger(__name__)


def page_name(link: str) -> str:
    """Return Sphinx's name for the Markdown page to which a link from docs/ leads."""
    target = (DOCS / link).resolve()
    for name, path in PAGES_OUTSIDE_DOCS.items():
        if path == target:
            return name
    return target.stem


def _markdown_file(docname: str) -> Path:
    return PAGES_OUTSIDE_DOCS.get(docname, DOCS / f"{docname}.md")


def _source_page_name(path: Path) -> str:
    # Some web hosts do not serve a folder whose name starts with a dot, such as .ci.
    parts = [part.lstrip(".") for part in path.relative_to(ROOT).parts]
    return "/".join(["source", *parts])


def _is_in_manual(path: Path) -> bool:
    is_page_or_image = path.is_relative_to(DOCS) and path.suffix in (".md", ".png")
    return is_page_or_image or path in PAGES_OUTSIDE_DOCS.values()


def _rewrite_links(app: Sphinx, docname: str, source: list[str]) -> None:
    page = _markdown_file(docname)
    if docname in PAGES_OUTSIDE_DOCS:
        source[0] = page.read_text(encoding="utf-8")
        app.env.note_dependency(page)

    def rewrite(link: re.Match[str]) -> str:
        target = (page.parent / link["path"]).resolve()
        anchor = link["anchor"] or ""
        if not target.exists():
            logger.warning("The link to %s leads to no file.", link["path"], location=docname)
        if target in PAGES_OUTSIDE_DOCS.values():
            return f"]({page_name(str(target))}.md{anchor})"
        if _is_in_manual(target):
            return f"]({target.relative_to(DOCS).as_posix()}{anchor})"
        # The class "external" tells MyST to use the address as it is.
        return f"]({_source_page_name(target)}.html){{.external}}"

    source[0] = RELATIVE_LINK.sub(rewrite, source[0])


def _children(folder: Path) -> list[Path]:
    children = []
    for path in sorted(folder.iterdir()):
        is_generated = path.name == "__pycache__" or path.name.startswith(".")
        if not is_generated and (path.is_dir() or path.suffix in LANGUAGES):
            children.append(path)
    return children


def _linked_sources(app: Sphinx) -> set[Path]:
    """Return the files and folders that the manual links to, and everything in those folders."""
    pending = []
    for docname in app.env.found_docs:
        page = _markdown_file(docname)
        for link in RELATIVE_LINK.finditer(page.read_text(encoding="utf-8")):
            target = (page.parent / link["path"]).resolve()
            if target.exists() and not _is_in_manual(target):
                pending.append(target)

    found = set()
    while pending:
        path = pending.pop()
        found.add(path)
        if path.is_dir():
            pending += _children(path)
    return found


def _folder_html(folder: Path) -> str:
    items = []
    for child in _children(folder):
        address = relative_uri(_source_page_name(folder), _source_page_name(child)) + ".html"
        items.append(f'<li><a href="{escape(address)}"><code>{escape(child.name)}</code></a></li>')
    return f"<ul>{''.join(items)}</ul>"


def _file_html(file: Path) -> str:
    language = LANGUAGES.get(file.suffix, "text")
    text = file.read_text(encoding="utf-8")
    return PygmentsBridge().highlight_block(text, language, force=True)


def _source_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    for path in sorted(_linked_sources(app)):
        title = escape(path.relative_to(ROOT).as_posix())
        content = _folder_html(path) if path.is_dir() else _file_html(path)
        context = {"title": title, "body": f"<h1>{title}</h1>{content}"}
        yield _source_page_name(path), context, "page.html"


def setup(app: Sphinx) -> None:
    """Register the extension with Sphinx."""
    app.connect("source-read", _rewrite_links)
    app.connect("html-collect-pages", _source_pages)
