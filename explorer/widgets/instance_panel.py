"""Changing an instance's fleet, size and objective."""

import math
from collections.abc import Callable

import streamlit as st

from engine.errors import InputError
from engine.formats.instances import parse_capacity
from engine.formats.rows import format_number
from engine.problem.amounts import LARGEST_VALUE
from engine.problem.geography import USUAL_SPEED
from explorer.figures.markdown import plain
from explorer.state.spelling import LARGEST_WHOLE_NUMBER
from explorer.state.workspace import Workspace
from explorer.widgets import controls
from explorer.widgets.instance_picker import show_upload, summary


def show_instance_options(workspace: Workspace) -> None:
    stated, instance = workspace.choices.source.file.stated, workspace.choices.instance

    def setter(option: str, as_stated: float | None) -> Callable[[float], None]:
        """What the file says anyway needs no option, in the link or in the command."""
        return lambda new: workspace.change_options(**{option: None if new == as_stated else new})

    show_upload(workspace, "Your own instance, or a saved run")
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
            max_value=LARGEST_WHOLE_NUMBER,
            help=f"Keep only the first so many of the file's {len(stated.requests)} requests, "
            "in the order of their delivery stops.",
        )
    with right:
        controls.number(
            "Vehicles",
            "vehicles",
            # An unlimited fleet is as good as a vehicle for each request.
            min(
                sum(v.count or len(instance.requests) for v in instance.fleet), LARGEST_WHOLE_NUMBER
            ),
            setter("vehicles", stated.fleet[0].count),
            min_value=1,
            max_value=LARGEST_WHOLE_NUMBER,
            help="The most vehicles that a plan may use.",
            disabled=len(instance.fleet) > 1
            or isinstance(workspace.choices.options.capacity, tuple),
        )

    def price(
        label: str, option: str, value: float, as_stated: float, step: float, about: str
    ) -> None:
        limits = {"min_value": 0.0, "max_value": LARGEST_VALUE, "step": step, "format": "%g"}
        name, change = option.replace("_", "-"), setter(option, as_stated)
        controls.number(label, name, float(value), change, help=about, **limits)

    if len(stated.fleet) == 1:
        costs = instance.fleet[0].fixed_cost, stated.fleet[0].fixed_cost
        about = "A fixed cost for each vehicle used, added to the distance."
        price("Cost per vehicle", "vehicle_cost", *costs, 10.0, about)
        _show_capacity(workspace)
    else:
        st.caption(f"The Instances page edits the {len(stated.fleet)} vehicle types.")
    if instance.matrix is None and (instance.has_clock or instance.speed is not None):
        usual = stated.speed or (USUAL_SPEED if stated.geographic else 1.0)
        label = "Speed in km/h" if instance.geographic else "Speed"
        price(label, "speed", instance.speed or usual, usual, 1.0, "In a straight line.")
    left, right = st.columns(2, gap="xsmall")
    with left:
        weights = instance.weights.distance, stated.weights.distance
        price(
            "Distance weight",
            "distance_weight",
            *weights,
            0.5,
            "What the cost of distance counts for.",
        )
    with right:
        weights = instance.weights.time, stated.weights.time
        about = "What the duration of the routes counts for. The arc models need this to be 0."
        price("Time weight", "time_weight", *weights, 0.5, about)
    if instance.soft_windows is not None:
        weights = instance.weights.penalties, stated.weights.penalties
        price("Penalty weight", "penalty_weight", *weights, 0.5, "What each penalty counts for.")


def _show_capacity(workspace: Workspace) -> None:
    choices = workspace.choices
    stated = choices.source.file.stated.fleet[0].capacity
    applied = choices.instance.fleet[0].capacity
    given = isinstance(choices.options.capacity, float)

    def choose(kind: str) -> None:
        size = float(stated or choices.instance.total_load)
        if kind == "mixed":
            count = min(choices.instance.fleet[0].count or 2, len(choices.instance.requests))
            sizes = (size, *[float(math.ceil(size / 2))] * max(1, count - 1))
            workspace.change_options(capacity=sizes, vehicles=None)
        else:
            workspace.change_options(capacity=size if kind == "given" else kind)

    def choose_sizes(text: str) -> None:
        try:
            workspace.change_options(capacity=parse_capacity(text))
        except InputError as error:
            workspace.refuse(str(error))

    kinds = {"none": "None", "file": "File", "given": "Other", "mixed": "Mixed"}
    kind = "given" if given else "none" if applied is None else "file"
    kind = "mixed" if isinstance(choices.options.capacity, tuple) else kind
    controls.segments("Capacity", "capacity-kind", kinds, kind, choose, width="stretch")
    if given:
        controls.number(
            "Capacity of a vehicle",
            "capacity",
            float(applied or 0),
            lambda capacity: workspace.change_options(capacity=capacity),
            min_value=0.0,
            max_value=LARGEST_VALUE,
            step=1.0,
            format="%g",
        )
    if isinstance(sizes := choices.options.capacity, tuple):
        text = ", ".join(map(format_number, sizes))
        controls.text("Capacity of each vehicle", "capacities", text, choose_sizes)
    st.caption(plain(choices.source.file.capacity_note(choices.options)))
