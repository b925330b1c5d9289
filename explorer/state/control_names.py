"""The app's controls for reading a file, and the readers' messages reworded to name them.

The readers give advice in terms of the command's options, which a visitor cannot type anywhere.
"""

import re

from engine.formats.tables.column_roles import ROLES

REOPEN = "Change how it is read"
LABELS = {
    "column": "Columns",
    "depot": "Depot",
    "time-unit": "Time unit",
    "encoding": "Encoding",
    "rounding": "Rounding",
    "matrix": "Travel times",
    "part": "Sheet",
}
"""The label of the control for each option of the command that changes how a file is read."""
ROUNDING_TITLES = {
    "none": "Not rounded",
    "nearest": "To the nearest whole number",
    "one-decimal": "Down to one decimal",
    "down": "Down to a whole number",
    "up": "Up to a whole number",
}

_OPTION = re.compile(rf"(?<![\w-])--({'|'.join(LABELS)})(?![\w-])")
# A title is in quotes unless it is one word. A full stop after it ends the sentence.
_ROLE = re.compile(r'--column (?:"(\w+)=([^"]+)"|(\w+)=([\w=.-]*[\w=-]))')
_ROUNDING = re.compile(rf"--rounding ({'|'.join(ROUNDING_TITLES)})\b(?!\|)")
_PHRASES = (
    (r"Keep one --column", "Give each role to one column"),
    (r"Leave out --depot", "Empty --depot"),
    (r"leave out --depot", "empty --depot"),
    (r"Leave the option out", 'Choose "As published" there'),
    (r" \(--rounding [\w-]+\)", ""),
    (r"as --rounding [\w-]+ asks", "as you chose"),
    (r"To use --matrix", "To use a matrix of travel times"),
    (r"(?<=--column) ROLE=TITLE|(?<=--depot) (LAT,LON|X,Y)", ""),
    (r"(--time-unit|--rounding) [\w-]+(\|[\w-]+)+", r"\1"),
    (r"--time-unit (seconds|minutes|hours)", r'the time unit "\1"'),
    (r"--vehicles \d+", 'the box "Vehicles" in the sidebar'),
    (r"--speed\b", 'the box "Speed" in the sidebar'),
    (r"--capacity file is given", 'the capacity "File" is chosen in the sidebar'),
    (r"--capacity file\b", 'the capacity "File" in the sidebar'),
)
_KINDS = {"column": "lists under", "depot": "box", "matrix": "upload box"}


def options_named(message: str) -> set[str]:
    """Return the keys of `LABELS` whose options a message mentions."""
    return set(_OPTION.findall(message))


def naming_controls(message: str) -> str:
    """Return a message with the app's controls in place of the command's options."""
    for pattern, replacement in _PHRASES:
        message = re.sub(pattern, replacement, message)
    message = _ROLE.sub(_role_words, message)
    message = _ROUNDING.sub(lambda found: f'the rounding "{ROUNDING_TITLES[found[1]]}"', message)
    return _OPTION.sub(lambda f: f'the {_KINDS.get(f[1], "list")} "{LABELS[f[1]]}"', message)


def note_for_page(note: str, can_be_reopened: bool) -> str:
    """Reword a reader's note for a page, where the controls for reading are not in view.

    A saved run cannot be reopened. Its notes keep the options with which it was once read.
    """
    if not options_named(note):
        return naming_controls(note)
    if not can_be_reopened:
        return note
    return f'{naming_controls(note)} To change this, press "{REOPEN}" below the upload box.'


def _role_words(found: re.Match[str]) -> str:
    name, title = filter(None, found.groups())
    role = f'the role "{ROLES[name].title if name in ROLES else name}"'
    return role if title == "TITLE" else f'{role} for "{title}"'
