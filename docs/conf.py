"""The Sphinx configuration. Build with `python -m sphinx --fail-on-warning docs build/manual`."""

import sys
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

# Document this checkout, even if another copy of the project is installed.
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

project = "MPDPTW Explorer"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "docs.extensions.navigation",
    "docs.extensions.repository_links",
    "docs.extensions.api_reference",
    "docs.extensions.formulas",
]

myst_enable_extensions = ["attrs_inline", "dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
highlight_language = "text"

default_role = "code"  # In a docstring, `name` is code, as it is in Markdown.
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
maximum_signature_line_length = 80
python_use_unqualified_type_names = True
add_module_names = False
napoleon_numpy_docstring = False
napoleon_use_ivar = True  # List the fields of a class in the same way as a function's arguments.
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = project
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_math_renderer = "svg"
html_copy_source = False
html_show_copyright = False
html_use_index = False
html_domain_indices = False


def setup(app: Sphinx) -> None:
    """Show CSV examples as plain text, because Pygments has no lexer for them."""
    app.add_lexer("csv", TextLexer)
