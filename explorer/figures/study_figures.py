"""The curves and tables of a study."""

from collections.abc import Sequence
from html import escape

import plotly.graph_objects as go

from engine.studies.curves import Curves
from engine.studies.tables import Table
from explorer.figures.frame import Trace, axis, empty_chart, frame
from explorer.figures.palette import series_colour
from explorer.figures.table_html import dot

DASHES = ("solid", "dash", "dot", "dashdot")
"""Curves often coincide, and one must not hide another."""


def study_curves(curves: Curves, why_empty: str) -> go.Figure:
    if curves.is_empty:
        return empty_chart(why_empty, curves.x_title, curves.y_title)
    traces: list[Trace] = [
        {
            "name": escape(name),
            "x": [x for x, _ in points],
            "y": [y for _, y in points],
            "mode": "lines",
            "line": {"shape": "hv", "color": series_colour(k), "width": 3.5, "dash": DASHES[k % 4]},
            "hovertemplate": "%{fullData.name}<br>%{y:.3~g} at %{x:,.4~g}<extra></extra>",
        }
        for k, (name, points) in enumerate(curves.steps.items())
    ]
    ticks = curves.log_ticks
    labels = [f"{tick:,g}" for tick in ticks]
    scale: Trace = {"type": "log", "tickvals": ticks, "ticktext": labels} if ticks else {}
    whole = {"dtick": 1} if curves.y_most <= 10 else {}
    return frame(
        traces,
        xaxis=axis(curves.x_title, **scale),
        yaxis=axis(curves.y_title, range=[-0.02 * curves.y_most, 1.03 * curves.y_most], **whole),
    )


def study_table_html(table: Table, configs: Sequence[str]) -> str:
    """The name of a configuration has a dot of its colour, and a paper's figures are greyed."""
    colours = {name: series_colour(k) for k, name in enumerate(configs)}
    kinds = [
        "text" if head.decimals is None else "number published" if head.is_published else "number"
        for head in table.heads
    ]

    def row(tag: str, texts: Sequence[str], named: Sequence[bool]) -> str:
        cells = (
            f'<{tag} class="{kind}">{dot(colours[text]) if is_config else ""}{escape(text)}</{tag}>'
            for kind, text, is_config in zip(kinds, texts, named, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head = ""
    if any(group for group, _ in table.spans):
        spans = (
            f'<th colspan={width} class="{"span" if group else "blank"}">{escape(group)}</th>'
            for group, width in table.spans
        )
        head = f"<tr>{''.join(spans)}</tr>"
    by_config = table.heads[0].title == "Configuration"
    titles = [each.title for each in table.heads]
    head += row("th", titles, [not by_config and bool(each.group) for each in table.heads])
    first = [by_config, *[False] * (len(kinds) - 1)]
    body = "".join(row("td", texts, first) for texts in table.texts)
    return (
        "<div class=mpdptw-wide><table class=mpdptw-table>"
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )
