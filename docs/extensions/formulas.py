"""Draw the formulas as SVG when the site is built, in the same way as those of a handout.

The site then needs no script, font or network to show them.
"""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

from explorer.handouts.typeset import formula

logger = logging.getLogger(__name__)


def _drawn(node: nodes.Element, *, inline: bool) -> str:
    latex = node.astext().strip()
    html = formula(latex, inline=inline)
    if "<svg" not in html:
        logger.warning("This formula cannot be drawn: %s", latex, location=node)
    return html


def _visit_inline(translator: HTML5Translator, node: nodes.math) -> None:
    translator.body.append(_drawn(node, inline=True))
    raise nodes.SkipNode


def _visit_block(translator: HTML5Translator, node: nodes.math_block) -> None:
    translator.body.append(f'<div class="formula">{_drawn(node, inline=False)}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Register the extension with Sphinx."""
    app.add_html_math_renderer("svg", (_visit_inline, None), (_visit_block, None))
