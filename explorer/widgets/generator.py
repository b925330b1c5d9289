"""The Generate tab, where the visitor chooses the arguments of the instance generator."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.generate.derive import WIDENING
from engine.generate.general import MAX_DEPOTS, TRAITS
from engine.generate.layouts import LAYOUTS
from engine.generate.paired import STYLES
from engine.generate.recipe import GENERAL, MEALS, MPDPTW, Recipe
from explorer.state.sources import MAX_GENERATED_STOPS
from explorer.widgets import controls

KINDS = {GENERAL: "General", MPDPTW: "MPDPTW"} | {
    kind: kind.capitalize() for kind in (*STYLES, MEALS)
}


def show_generator() -> Recipe:
    """Draw the form, and return the recipe that it describes."""
    recipe: Recipe = st.session_state.setdefault("recipe", Recipe(GENERAL, 14, longest=4))

    def change(name: str, value: Any) -> None:
        st.session_state["recipe"] = replace(st.session_state["recipe"], **{name: value})

    def number(label: str, name: str, minimum: int, maximum: int) -> None:
        limits = {"min_value": minimum, "max_value": maximum}
        controls.number(
            label, f"recipe-{name}", getattr(recipe, name), partial(change, name), **limits
        )

    def segments(label: str, name: str, titles: dict[str, str]) -> None:
        controls.segments(
            label, f"recipe-{name}", titles, getattr(recipe, name), partial(change, name)
        )

    def set_trait(trait: str, on: bool) -> None:
        traits = set(st.session_state["recipe"].traits)
        if on:
            traits.add(trait)
        else:
            traits.discard(trait)
        change("traits", tuple(name for name in TRAITS if name in traits))

    segments("Problem", "kind", KINDS)
    with st.container(horizontal=True):
        number("Stops", "stops", 2, MAX_GENERATED_STOPS)
        if recipe.kind == GENERAL:
            number("Depots", "depots", 1, MAX_DEPOTS)
        if recipe.kind == MPDPTW:
            number("Maximum stops per request", "longest", 2, 20)
        number("Generator's seed", "seed", 0, 10**9 - 1)
    segments("Layout", "layout", {name: name.capitalize() for name in LAYOUTS})
    if recipe.kind == MPDPTW:
        segments("Time windows", "windows", {name: name.capitalize() for name in WIDENING})
    with st.container(gap=None, key="toggles-traits"):
        if recipe.kind == GENERAL:
            for trait, title in TRAITS.items():
                is_on = trait in recipe.traits
                controls.toggle(
                    title.capitalize(), f"trait-{trait}", is_on, partial(set_trait, trait)
                )
    has_only_pairs = {"many-to-many", "depot-cargo"}.isdisjoint(recipe.traits)
    if recipe.kind == GENERAL and recipe.stops % 2 == 1 and has_only_pairs:
        st.caption("The number of stops is odd, so one request gets a second pickup.")
    return recipe if recipe.kind == GENERAL else replace(recipe, traits=())
