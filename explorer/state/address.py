"""Choices as the parameters of a link, and back. Links are shared, so these names never change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, get_args
from urllib.parse import urlencode

from engine.errors import InputError
from engine.formats.instances import parse_capacity
from explorer.state.choices import Choices, choices_of, made_able
from explorer.state.linked_settings import SETTINGS, field_of, with_setting, write_settings
from explorer.state.linked_view import VIEW
from explorer.state.lockers import Locker
from explorer.state.sources import DataFolder, Kind, Source, open_generated, open_sample
from explorer.state.spelling import number, short, spell, switch, whole_number
from explorer.state.view import OF_A_STUDY, TABS, View
from sample_data import DEFAULT_SAMPLE

LONGEST_VALUE = 6000
"""A longer one is left out of the address, which a server would otherwise refuse whole."""

_OPTIONS: dict[str, Callable[[str], Any]] = {
    "capacity": parse_capacity,
    "vehicles": whole_number,
    "vehicle-cost": number,
    "first": whole_number,
    "distance-weight": number,
    "time-weight": number,
    "penalty-weight": number,
    "speed": number,
}
_OF_ANY_INSTANCE = {*SETTINGS, "tab", "compare", "seeds", "lesson", "part", "reveal", "streets"}
_OF_ANY_INSTANCE.update(OF_A_STUDY)
PARAMETERS = (*get_args(Kind), *_OPTIONS, *SETTINGS, "solve", *VIEW)


@dataclass
class Link:
    choices: Choices
    view: View = field(default_factory=View)
    solve: bool = False
    """Whether opening the link starts the search."""


def write_address(link: Link, page: str | None = None) -> dict[str, str]:
    """With the view of one page, or of all."""
    choices, unchanged = link.choices, View()
    values: dict[str, str] = {choices.source.kind: choices.source.name}
    for name in _OPTIONS:
        if (value := getattr(choices.options, field_of(name))) is not None:
            values[name] = spell(value)
    values |= write_settings(choices.settings) | ({"solve": "1"} if link.solve else {})
    for name, parameter in VIEW.items():
        value = getattr(link.view, field_of(name))
        is_here = page in (None, *parameter.pages) and (name != "tab" or _has_tab(page, value))
        if is_here and value != getattr(unchanged, field_of(name)):
            values[name] = parameter.write(value)
    return {name: text for name, text in values.items() if len(text) <= LONGEST_VALUE}


def query_of(link: Link, page: str) -> str:
    return urlencode(write_address(link, page), safe=",/:;()")


def read_address(
    parameters: Mapping[str, str], folder: DataFolder, locker: Locker | None = None
) -> tuple[Link, list[str]]:
    """What a link asks for, and a notice for each part of it that had to be left out."""
    notices = []
    try:
        source = _read_source(parameters, folder, locker or Locker())
        choices, as_linked = choices_of(source), True
    except InputError as error:
        choices, as_linked = Choices(open_sample(DEFAULT_SAMPLE)), False
        notices.append(f"{error} The default sample is shown instead.")
    link = Link(choices)
    # The view comes last, since it is read against the instance with its options.
    for name, text in sorted(parameters.items(), key=lambda item: item[0] in VIEW):
        # What belongs to the linked instance would mislead on another.
        is_misleading = not as_linked and name in PARAMETERS and name not in _OF_ANY_INSTANCE
        if name in get_args(Kind) or is_misleading:
            continue
        try:
            _apply(link, name, text.strip())
        except InputError as error:
            notices.append(f"The link's {short(name)}={short(text)} was ignored. {error}")
    if "method" not in parameters:
        link.choices = made_able(link.choices)
    return link, notices


def _has_tab(page: str | None, tab: str | None) -> bool:
    return page is None or tab in TABS[page]


def _read_source(parameters: Mapping[str, str], folder: DataFolder, locker: Locker) -> Source:
    if "file" in parameters:
        return folder.open(parameters["file"])
    if "generated" in parameters:
        return open_generated(parameters["generated"].strip().lower())
    if "upload" in parameters:
        return locker.open(parameters["upload"])
    return open_sample(parameters.get("sample", DEFAULT_SAMPLE))


def _apply(link: Link, name: str, text: str) -> None:
    choices = link.choices
    if name in _OPTIONS:
        options = replace(choices.options, **{field_of(name): _OPTIONS[name](text.lower())})
        link.choices = replace(choices, options=options)
    elif name in SETTINGS:
        link.choices = replace(choices, settings=with_setting(choices.settings, name, text.lower()))
    elif name in VIEW:
        setattr(link.view, field_of(name), VIEW[name].read(text, choices.instance))
    elif name == "solve":
        link.solve = switch(text)
    else:
        raise InputError("There is no such parameter.")
