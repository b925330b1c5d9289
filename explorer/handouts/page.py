"""The HTML of a handout: sections of text and scenes, and the script that draws the figures."""

from collections.abc import Callable, Sequence
from html import escape
from importlib.resources import files

from plotly.offline import get_plotlyjs

from explorer.figures.markdown import escape_markdown
from explorer.figures.table_html import table_html
from explorer.handouts.typeset import formula, markdown
from explorer.scenes import cut_reason
from explorer.scenes.scene import Details, Item, Note, Picture, ProgressBar, Scene, Table

HEIGHT_PIXELS = 460
MAX_CASES = 6
# The content security policy forbids all requests, so a handout works the same offline.
CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)


def document(title: str, sections: Sequence[str]) -> str:
    """Return a complete HTML page with these sections, its styles and its scripts."""
    style, script = (
        files(__package__).joinpath(f"page.{end}").read_text("utf-8") for end in ("css", "js")
    )
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{CONTENT_SECURITY_POLICY}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>\n{''.join(sections)}"
        f"<footer>Made with MPDPTW Explorer. Drag in a figure to zoom.</footer>\n"
        f"<script>{get_plotlyjs()}</script>\n<script>{script}</script></body></html>\n"
    )


def section(title: str, *parts: str) -> str:
    """Return a section with a heading. The title is plain text, and the parts are HTML."""
    return f"<section><h2>{escape(title)}</h2>{''.join(parts)}</section>\n"


def collapsed(label: str, *parts: str) -> str:
    """Return HTML that stays folded away until the reader clicks its label."""
    return f"<details><summary>{escape(label)}</summary>{''.join(parts)}</details>"


def slides(parts: Sequence[str]) -> str:
    """Return HTML that shows one part at a time, with Back and Next buttons."""
    bar = "<nav><button>Back</button><button>Next</button><output></output></nav>"
    return (
        f'<div class="slides">{bar}{"".join(f"<article>{part}</article>" for part in parts)}</div>'
    )


def scene_html(scene: Scene, *, tables: bool = True) -> str:
    """Return a scene as HTML, without its controls and the notes on how to use them."""
    beside = "".join(map(_item, scene.beside))
    columns = f"<div>{_picture(scene.picture)}</div>"
    if beside:
        columns += f"<div>{beside}</div>"
    below = [collapsed(table.title, _table(table)) for table in scene.below] if tables else []
    above = _table(scene.above) if scene.above else ""
    if scene.above and scene.above.footnote:
        above += note_html(scene.above.footnote)
    return f'{above}<div class="scene">{columns}</div>{"".join(below)}'


def cases_html(scene: Scene, with_case: Callable[[int], Scene]) -> str:
    """Return the other cases of a scene's reason, such as a fork's prongs, folded away.

    A handout has no list from which to pick them. `with_case` builds the scene of one case.
    """
    choice = cut_reason.case_choice(scene)
    if choice is None:
        return ""
    others = [position for position in choice.titles if position != choice.value]
    cases = (cut_reason.reason_items(with_case(position)) for position in others[:MAX_CASES])
    parts = "".join(f"<div>{''.join(map(_item, items))}</div>" for items in cases)
    label = "The other cases of this cut"
    if len(others) > MAX_CASES:
        label = f"{MAX_CASES} of the {len(others)} other cases of this cut"
    return collapsed(label, f'<div class="scene">{parts}</div>')


def note_html(note: Note) -> str:
    """Return a note as HTML, with its style as the CSS class."""
    if note.style in ("formula", "large"):
        content = formula(note.text)
    elif note.style == "code":
        content = f"<code>{escape(note.text)}</code>"
    else:
        content = markdown(note.text)
    return f'<div class="{note.style}">{content}</div>'


def _item(item: Item) -> str:
    if isinstance(item, Table):
        return note_html(Note("title", escape_markdown(item.title))) + _table(item)
    if isinstance(item, Picture):
        return _picture(item)
    if isinstance(item, Details):
        return collapsed(item.title, *map(_item, item.notes))
    if isinstance(item, ProgressBar):
        return f'{markdown(item.text)}<progress value="{item.share:.4f}"></progress>'
    return "" if item.style == "usage" else note_html(item)


def _table(table: Table) -> str:
    return table_html(table.rows, table.colours)


def _picture(picture: Picture) -> str:
    data = picture.figure.to_json(validate=False).replace("<", r"\u003c")
    height = picture.pixels or max(140, round(HEIGHT_PIXELS * picture.height))
    size = f"height: {height}px"
    return (
        f'<div class="chart" role="figure" aria-label="{escape(picture.description)}" '
        f'style="{size}"></div><script type="application/json">{data}</script>'
    )
