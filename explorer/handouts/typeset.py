"""Markdown and LaTeX as HTML. Formulas become outlines, so they need no font and no script."""

import re
from functools import lru_cache
from html import escape
from typing import Any

import ziamath
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

SIZE = 19
_ENVIRONMENTS = {"aligned": "align*", "gathered": "matrix"}


@lru_cache(maxsize=1024)
def formula(latex: str, *, inline: bool = False) -> str:
    """One that cannot be read is shown as it was written."""
    known = re.sub("{(aligned|gathered)}", lambda m: f"{{{_ENVIRONMENTS[m[1]]}}}", latex)
    known = re.sub(r"\\[Bb]igg?(?=\\)", "", known)  # The converter can enlarge only plain signs.
    try:
        drawn = ziamath.Latex(known, size=SIZE, inline=inline, color="currentColor")
        svg, drop = drawn.svg(), drawn.getyofst()
    except Exception:  # The converter has a dozen unrelated classes of error.
        return f"<code>{escape(latex)}</code>"
    style = f"vertical-align: {drop - 1:.1f}px"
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
    """HTML within the text stays text."""
    return str(_MARKDOWN.render(text))
