"""The curves and tables of a study."""

from collections.abc import Sequence
from html import escape

import plotly.graph_objects as go

from engine.studies.curves import Curves
from engine.studies.tables import StudyTable
from explorer.figures.frame import Trace, axis, empty_chart, make_figure
from explorer.figures.palette import series_colour
from explorer.figures.table_html import dot

DASHES = ("solid", "dash", "dot", "dashdot")
"""Curves often coincide, so their dashes differ to keep one from hiding another."""


def study_curves(curves: Curves, why_empty: str) -> go.Figure:
    """Plot a step curve for each configuration, or show `why_empty` if there are no data."""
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
    integer_ticks = {"dtick": 1} if curves.y_max <= 10 else {}
    return make_figure(
        traces,
        xaxis=axis(curves.x_title, **scale),
        yaxis=axis(
            curves.y_title, range=[-0.02 * curves.y_max, 1.03 * curves.y_max], **integer_ticks
        ),
    )


def study_table_html(table: StudyTable, configs: Sequence[str]) -> str:
    """Return a table of a study as HTML.

    Each configuration's name has a dot in its colour, and figures published in a paper are grey.
    """
    colours = {name: series_colour(k) for k, name in enumerate(configs)}
    css_classes = []
    for column in table.heads:
        if column.decimals is None:
            css_classes.append("text")
        elif column.is_published:
            css_classes.append("number published")
        else:
            css_classes.append("number")

    def row(tag: str, texts: Sequence[str], named: Sequence[bool]) -> str:
        cells = ""
        for css_class, text, is_config in zip(css_classes, texts, named, strict=True):
            marker = dot(colours[text]) if is_config else ""
            cells += f'<{tag} class="{css_class}">{marker}{escape(text)}</{tag}>'
        return f"<tr>{cells}</tr>"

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
    first = [by_config, *[False] * (len(css_classes) - 1)]
    body = "".join(row("td", texts, first) for texts in table.texts)
    return (
        "<div class=mpdptw-wide><table class=mpdptw-table>"
        f"<thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )
