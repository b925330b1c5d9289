"""A table as plain HTML: `st.table` reads each cell as Markdown, which slows every toggle down."""

from collections.abc import Iterable, Sequence
from html import escape

import pandas as pd
from pandas.api.types import is_numeric_dtype

from explorer.figures.palette import DARK
from explorer.figures.wording import MISSING, amount


def table_html(table: pd.DataFrame, colours: Sequence[str] = ()) -> str:
    """With `colours`, each row begins with a dot."""
    kinds = ["number" if is_numeric_dtype(dtype) else "text" for dtype in table.dtypes]

    def row(tag: str, values: Iterable[object], colour: str = "") -> str:
        texts = list(map(_cell, values))
        texts[0] = (dot(colour) if colour else "") + texts[0]
        cells = (f"<{tag} class={k}>{text}</{tag}>" for k, text in zip(kinds, texts, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    rows = zip(table.itertuples(index=False), colours or [""] * len(table), strict=True)
    body = "".join(row("td", values, colour) for values, colour in rows)
    head = row("th", table.columns)
    return f"<table class=mpdptw-table><thead>{head}</thead><tbody>{body}</tbody></table>"


def dot(colour: str) -> str:
    return f'<span style="color: light-dark({colour}, {DARK[colour]})">●</span>&nbsp;'


def _cell(value: object) -> str:
    if isinstance(value, str):
        return escape(value)
    if value is None or value is pd.NA or value != value:
        return MISSING
    if isinstance(value, float):
        return "∞" if value == float("inf") else amount(value)
    return f"{value:,}"
