"""Renders Markdown and LaTeX as HTML. Formulas become SVG, so they need no font or script."""

import re
from functools import lru_cache
from html import escape
from typing import Any

import ziamath
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

FONT_SIZE = 19
_ENVIRONMENTS = {"aligned": "align*", "gathered": "matrix"}


@lru_cache(maxsize=1024)
def formula(latex: str, *, inline: bool = False) -> str:
    """Render LaTeX as SVG. A formula that cannot be parsed is shown as its source text."""
    supported = re.sub("{(aligned|gathered)}", lambda m: f"{{{_ENVIRONMENTS[m[1]]}}}", latex)
    supported = re.sub(
        r"\\[Bb]igg?(?=\\)", "", supported
    )  # ziamath enlarges only plain delimiters.
    try:
        drawn = ziamath.Latex(supported, size=FONT_SIZE, inline=inline, color="currentColor")
        svg = drawn.svg()
        baseline_offset = drawn.getyofst()
    except Exception:  # ziamath raises many unrelated types of exception.
        return f"<code>{escape(latex)}</code>"
    style = f"vertical-align: {baseline_offset - 1:.1f}px"
    return (
        f'<span class="math" role="img" aria-label="{escape(latex)}" style="{style}">{svg}</span>'
    )


def _formula(latex: str, options: dict[str, Any]) -> str:
    return formula(latex.strip(), inline=not options["display_mode"])


_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable("table")
    .disable("image")
    .use(dollarmath_plugin, allow_labels=False, renderer=_formula)
)


def markdown(text: str) -> str:
    """Render Markdown as HTML. Any HTML in the text is escaped."""
    return str(_MARKDOWN.render(text))
