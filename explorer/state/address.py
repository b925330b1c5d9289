"""Write the choices as the parameters of a link, and read them back.

People share links, so the names of the parameters must never change.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, get_args
from urllib.parse import urlencode

from engine.errors import InputError
from engine.formats.instances import parse_capacity
from explorer.state.choices import Choices, choices_of, with_capable_method
from explorer.state.link_values import (
    format_value,
    parse_number,
    parse_switch,
    parse_whole_number,
    short,
)
from explorer.state.linked_settings import SETTINGS, field_of, with_setting, write_settings
from explorer.state.linked_view import VIEW
from explorer.state.reading import UnclearFileError
from explorer.state.sources import DataFolder, Source, SourceKind, open_generated, open_sample
from explorer.state.upload_store import BrowserUploads
from explorer.state.view import STUDY_FIELDS, TABS, View
from sample_data import DEFAULT_SAMPLE

MAX_VALUE_LENGTH = 6000
"""A longer value is left out of the address, or a server would refuse the whole address."""

_OPTIONS: dict[str, Callable[[str], Any]] = {
    "capacity": parse_capacity,
    "vehicles": parse_whole_number,
    "vehicle-cost": parse_number,
    "first": parse_whole_number,
    "distance-weight": parse_number,
    "time-weight": parse_number,
    "penalty-weight": parse_number,
    "speed": parse_number,
    "open-routes": parse_switch,
}
_INSTANCE_INDEPENDENT = {
    *SETTINGS,
    "tab",
    "compare",
    "seeds",
    "lesson",
    "part",
    "reveal",
    "streets",
    "large",
}
_INSTANCE_INDEPENDENT.update(STUDY_FIELDS)
PARAMETERS = (*get_args(SourceKind), *_OPTIONS, *SETTINGS, "solve", *VIEW)


@dataclass
class Link:
    """Everything that a link holds: the instance and settings, and what the pages show."""

    choices: Choices
    view: View = field(default_factory=View)
    solve: bool = False
    """Whether opening the link starts the search."""


def write_address(link: Link, page: str | None = None) -> dict[str, str]:
    """Return the parameters of a link, with the view of one page or, by default, of all pages."""
    choices = link.choices
    default_view = View()
    values: dict[str, str] = {choices.source.kind: choices.source.name}
    for name in _OPTIONS:
        if (value := getattr(choices.options, field_of(name))) is not None:
            values[name] = format_value(value)
    values |= write_settings(choices.settings)
    if link.solve:
        values["solve"] = "1"
    for name, parameter in VIEW.items():
        value = getattr(link.view, field_of(name))
        is_on_page = page in (None, *parameter.pages) and (name != "tab" or _has_tab(page, value))
        if is_on_page and value != getattr(default_view, field_of(name)):
            values[name] = parameter.write(value)
    return {name: text for name, text in values.items() if len(text) <= MAX_VALUE_LENGTH}


def query_of(link: Link, page: str) -> str:
    """Return the query string of the link to a page."""
    return urlencode(write_address(link, page), safe=",/:;()")


def read_address(
    parameters: Mapping[str, str], folder: DataFolder, uploads: BrowserUploads | None = None
) -> tuple[Link, list[str]]:
    """Return what a link asks for, and a notice for each part of it that had to be ignored."""
    notices = []
    try:
        source = _read_source(parameters, folder, uploads or BrowserUploads())
        choices = choices_of(source)
        is_linked_instance = True
    except InputError as error:
        choices = Choices(open_sample(DEFAULT_SAMPLE))
        is_linked_instance = False
        notices.append(f"{_why_not_opened(error)} The default sample is shown instead.")
    link = Link(choices)
    # The view comes last, since it is read against the instance with its options.
    for name, text in sorted(parameters.items(), key=lambda item: item[0] in VIEW):
        # A parameter that describes the linked instance would mislead on the default sample.
        is_misleading = (
            not is_linked_instance and name in PARAMETERS and name not in _INSTANCE_INDEPENDENT
        )
        if name in get_args(SourceKind) or is_misleading:
            continue
        try:
            _apply(link, name, text.strip())
        except InputError as error:
            notices.append(f"The link's {short(name)}={short(text)} was ignored. {error}")
    if "method" not in parameters:
        link.choices = with_capable_method(link.choices)
    return link, notices


def _why_not_opened(error: InputError) -> str:
    if isinstance(error, UnclearFileError):
        return (
            f"{error.reading.name} cannot be read as it is. Choose it in the list of instances, "
            "to see why and to say how it should be read."
        )
    return str(error)


def _has_tab(page: str | None, tab: str | None) -> bool:
    return page is None or tab in TABS[page]


def _read_source(
    parameters: Mapping[str, str], folder: DataFolder, uploads: BrowserUploads
) -> Source:
    if "file" in parameters:
        return folder.open(parameters["file"])
    if "generated" in parameters:
        return open_generated(parameters["generated"].strip().lower())
    if "upload" in parameters:
        return uploads.open(parameters["upload"])
    return open_sample(parameters.get("sample", DEFAULT_SAMPLE))


def _apply(link: Link, name: str, text: str) -> None:
    """Read one parameter into the link. Raise InputError if its name or value is invalid."""
    choices = link.choices
    if name in _OPTIONS:
        options = replace(choices.options, **{field_of(name): _OPTIONS[name](text.lower())})
        link.choices = replace(choices, options=options)
    elif name in SETTINGS:
        link.choices = replace(choices, settings=with_setting(choices.settings, name, text.lower()))
    elif name in VIEW:
        setattr(link.view, field_of(name), VIEW[name].read(text, choices.instance))
    elif name == "solve":
        link.solve = parse_switch(text)
    else:
        raise InputError("There is no such parameter.")
