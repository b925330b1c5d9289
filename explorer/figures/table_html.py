"""Renders a table as plain HTML.

`st.table` is not used, because it reads each cell as Markdown, which slows down every redraw.
"""

from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd
from pandas.api.types import is_numeric_dtype

from explorer.figures.formatting import MISSING, format_cost
from explorer.figures.palette import DARK


def table_html(table: pd.DataFrame, colours: Sequence[str] = ()) -> str:
    """Return the table as HTML. If `colours` are given, each row begins with a coloured dot."""
    kinds = ["number" if is_numeric_dtype(dtype) else "text" for dtype in table.dtypes]
    # A phone shows a configuration as a card, in which each number needs its column's title.
    labels = [f' data-label="{escape(str(title))}"' for title in table.columns]

    def row(tag: str, values: Iterable[object], colour: str = "") -> str:
        texts = list(map(_cell, values))
        texts[0] = (dot(colour) if colour else "") + texts[0]
        cells = (
            f"<{tag} class={kind}{label if colour else ''}>{text}</{tag}>"
            for kind, label, text in zip(kinds, labels, texts, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    rows = zip(table.itertuples(index=False), colours or [""] * len(table), strict=True)
    body = "".join(row("td", values, colour) for values, colour in rows)
    head = row("th", table.columns)
    html = f"<table class=mpdptw-table><thead>{head}</thead><tbody>{body}</tbody></table>"
    # A table that is wider than the page scrolls by itself, also in a handout and by keyboard.
    return f'<div class=mpdptw-wide style="overflow-x: auto" tabindex=0>{html}</div>'


def dot(colour: str) -> str:
    """Return the HTML of a dot in a colour of the palette, which follows the page's theme."""
    return f'<span style="color: light-dark({colour}, {DARK[colour]})">●</span>&nbsp;'


def _cell(value: object) -> str:
    if isinstance(value, str):
        return escape(value)
    if value is None or value is pd.NA or value != value:
        return MISSING
    if isinstance(value, float):
        return "∞" if value == float("inf") else format_cost(value)
    return f"{value:,}"
