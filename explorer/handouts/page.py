"""The HTML of a handout: sections of words and scenes, with the script that draws the figures."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files

from plotly.offline import get_plotlyjs

from explorer.figures.markdown import plain
from explorer.figures.table_html import table_html
from explorer.handouts.typeset import formula, markdown
from explorer.scenes.scene import Item, Note, Picture, Progress, Scene, Table

HEIGHT = 460
# The figures' data is inert, and nothing may be fetched: a handout works the same offline.
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)


def document(title: str, sections: Sequence[str]) -> str:
    style, script = (
        files(__package__).joinpath(f"page.{end}").read_text("utf-8") for end in ("css", "js")
    )
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n{''.join(sections)}"
        f"<footer>Made with MPDPTW Explorer. Drag in a figure to zoom.</footer>\n"
        f"<script>{get_plotlyjs()}</script>\n<script>{script}</script></body></html>\n"
    )


def section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>\n"


def hidden(label: str, *parts: str) -> str:
    return f"<details><summary>{escape(label)}</summary>{''.join(parts)}</details>"


def slides(parts: Sequence[str]) -> str:
    """One at a time, with buttons."""
    bar = "<nav><button>Back</button><button>Next</button><output></output></nav>"
    return (
        f'<div class="slides">{bar}{"".join(f"<article>{part}</article>" for part in parts)}</div>'
    )


def scene_html(scene: Scene, *, tables: bool = True) -> str:
    """Without its controls, or the notes on how to use them."""
    beside = "".join(map(_item, scene.beside))
    columns = f"<div>{_picture(scene.picture)}</div>" + f"<div>{beside}</div>" * bool(beside)
    below = (hidden(table.title, _table(table)) for table in scene.below if tables)
    above = _table(scene.above) if scene.above else ""
    return f'{above}<div class="scene">{columns}</div>{"".join(below)}'


def note_html(note: Note) -> str:
    if note.look in ("formula", "large"):
        content = formula(note.text)
    elif note.look == "code":
        content = f"<code>{escape(note.text)}</code>"
    else:
        content = markdown(note.text)
    return f'<div class="{note.look}">{content}</div>'


def _item(item: Item) -> str:
    if isinstance(item, Table):
        return note_html(Note("title", plain(item.title))) + _table(item)
    if isinstance(item, Picture):
        return _picture(item)
    if isinstance(item, Progress):
        return f'{markdown(item.text)}<progress value="{item.share:.4f}"></progress>'
    return "" if item.look == "usage" else note_html(item)


def _table(table: Table) -> str:
    return table_html(table.rows, table.colours)


def _picture(picture: Picture) -> str:
    data = picture.figure.to_json(validate=False).replace("<", r"\u003c")
    size = f"height: {max(140, round(HEIGHT * picture.height))}px"
    return (
        f'<div class="chart" role="figure" aria-label="{escape(picture.description)}" '
        f'style="{size}"></div><script type="application/json">{data}</script>'
    )
