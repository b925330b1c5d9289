"""The Instance tab of the sidebar, which changes the fleet, the size and the objective."""

import math
from collections.abc import Callable

import streamlit as st

from engine.errors import InputError
from engine.formats.instances import parse_capacity
from engine.formats.rows import format_number
from engine.problem.geography import USUAL_SPEED
from engine.problem.numerics import MAX_VALUE
from explorer.figures.markdown import escape_markdown
from explorer.state.link_values import MAX_WHOLE_NUMBER
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.instance_picker import show_upload, show_what_was_read, summary


def show_instance_options(workspace: Workspace) -> None:
    """Draw the upload box, and a control for each option that applies to the instance."""
    stated = workspace.choices.source.file.stated
    instance = workspace.choices.instance

    def setter(option: str, as_stated: float | None) -> Callable[[float], None]:
        """Return a callback. The file's own value needs no option in the link or command."""
        return lambda new: workspace.change_options(**{option: None if new == as_stated else new})

    show_upload(workspace, "Your own instance, or a saved run")
    if workspace.choices.source.is_users_file:
        show_what_was_read(workspace)
    else:
        st.caption(summary(workspace))
    left, right = st.columns(2, gap="xsmall")
    with left:
        # Limits that depend on the instance are the engine's to enforce, with its own message.
        controls.number(
            "Requests",
            "first",
            len(instance.requests),
            setter("first", len(stated.requests)),
            min_value=1,
            max_value=MAX_WHOLE_NUMBER,
            help=f"How many of the file's {len(stated.requests)} requests to keep. They are "
            "taken in the order of their delivery stops.",
        )
    with right:
        controls.number(
            "Vehicles",
            "vehicles",
            # An unlimited fleet is as good as a vehicle for each request.
            min(sum(v.count or len(instance.requests) for v in instance.fleet), MAX_WHOLE_NUMBER),
            setter("vehicles", stated.fleet[0].count),
            min_value=1,
            max_value=MAX_WHOLE_NUMBER,
            help="The maximum number of vehicles that a plan may use.",
            disabled=len(instance.fleet) > 1
            or isinstance(workspace.choices.options.capacity, tuple),
        )

    def show_number(
        label: str, option: str, value: float, as_stated: float, step: float, help_text: str
    ) -> None:
        limits = {"min_value": 0.0, "max_value": MAX_VALUE, "step": step, "format": "%g"}
        name = option.replace("_", "-")
        change = setter(option, as_stated)
        controls.number(label, name, float(value), change, help=help_text, **limits)

    if len(stated.fleet) == 1:
        costs = instance.fleet[0].fixed_cost, stated.fleet[0].fixed_cost
        help_text = "A fixed cost for each vehicle used, added to the distance."
        show_number("Cost per vehicle", "vehicle_cost", *costs, 10.0, help_text)
        _show_capacity(workspace)
    else:
        st.caption(f"Edit the {len(stated.fleet)} vehicle types on the Instances page.")
    is_open_in_file = not any(vehicles.returns for vehicles in stated.fleet)
    controls.toggle(
        "Open routes",
        "open-routes",
        not any(vehicles.returns for vehicles in instance.fleet),
        setter("open_routes", is_open_in_file),
        help="Each route ends at its last stop, with no drive back to the depot. The last service "
        "must still end before the depot closes.",
    )
    if instance.matrix is None and (instance.has_clock or instance.speed is not None):
        default_speed = stated.speed or (USUAL_SPEED if stated.geographic else 1.0)
        label = "Speed in km/h" if instance.geographic else "Speed"
        show_number(
            label,
            "speed",
            instance.speed or default_speed,
            default_speed,
            1.0,
            "Vehicles travel in a straight line at this speed.",
        )
    left, right = st.columns(2, gap="xsmall")
    with left:
        weights = instance.weights.distance, stated.weights.distance
        show_number(
            "Distance weight",
            "distance_weight",
            *weights,
            0.5,
            "The weight of the distance cost in the objective.",
        )
    with right:
        weights = instance.weights.time, stated.weights.time
        help_text = (
            "The weight of the routes' duration in the objective. The arc models need it to be 0."
        )
        show_number("Time weight", "time_weight", *weights, 0.5, help_text)
    if instance.soft_windows is not None:
        weights = instance.weights.penalties, stated.weights.penalties
        show_number(
            "Penalty weight",
            "penalty_weight",
            *weights,
            0.5,
            "The weight of the penalties in the objective.",
        )


def _show_capacity(workspace: Workspace) -> None:
    choices = workspace.choices
    stated = choices.source.file.stated.fleet[0].capacity
    applied = choices.instance.fleet[0].capacity
    given = isinstance(choices.options.capacity, float)

    def choose(kind: str) -> None:
        size = float(stated or choices.instance.total_load)
        if kind == "mixed":
            count = min(choices.instance.fleet[0].count or 2, len(choices.instance.requests))
            smaller = float(math.ceil(size / 2))
            sizes = (size,) + (smaller,) * max(1, count - 1)
            workspace.change_options(capacity=sizes, vehicles=None)
        else:
            workspace.change_options(capacity=size if kind == "given" else kind)

    def choose_sizes(text: str) -> None:
        try:
            workspace.change_options(capacity=parse_capacity(text))
        except InputError as error:
            workspace.refuse(str(error))

    kinds = {"none": "None", "file": "File", "given": "Other", "mixed": "Mixed"}
    if isinstance(choices.options.capacity, tuple):
        kind = "mixed"
    elif given:
        kind = "given"
    elif applied is None:
        kind = "none"
    else:
        kind = "file"
    controls.segments("Capacity", "capacity-kind", kinds, kind, choose, width="stretch")
    if given:
        controls.number(
            "Capacity of a vehicle",
            "capacity",
            float(applied or 0),
            lambda capacity: workspace.change_options(capacity=capacity),
            min_value=0.0,
            max_value=MAX_VALUE,
            step=1.0,
            format="%g",
        )
    sizes = choices.options.capacity
    if isinstance(sizes, tuple):
        text = ", ".join(map(format_number, sizes))
        controls.text("Capacity of each vehicle", "capacities", text, choose_sizes)
    st.caption(escape_markdown(choices.source.file.capacity_note(choices.options)))
