"""The arguments of the generator."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.generate.derive import WIDENING
from engine.generate.general import MOST_DEPOTS, TRAITS
from engine.generate.layouts import LAYOUTS
from engine.generate.paired import STYLES
from engine.generate.recipe import GENERAL, MEALS, MPDPTW, Recipe
from explorer.state.sources import MOST_GENERATED_STOPS
from explorer.widgets import controls

KINDS = {GENERAL: "General", MPDPTW: "MPDPTW"} | {
    kind: kind.capitalize() for kind in (*STYLES, MEALS)
}


def show_generator() -> Recipe:
    recipe: Recipe = st.session_state.setdefault("recipe", Recipe(GENERAL, 14, longest=4))

    def change(name: str, value: Any) -> None:
        st.session_state["recipe"] = replace(st.session_state["recipe"], **{name: value})

    def number(label: str, name: str, least: int, most: int) -> None:
        limits = {"min_value": least, "max_value": most}
        controls.number(
            label, f"recipe-{name}", getattr(recipe, name), partial(change, name), **limits
        )

    def segments(label: str, name: str, titles: dict[str, str]) -> None:
        controls.segments(
            label, f"recipe-{name}", titles, getattr(recipe, name), partial(change, name)
        )

    def flip(trait: str, on: bool) -> None:
        now = st.session_state["recipe"].traits
        change("traits", tuple(t for t in TRAITS if (on if t == trait else t in now)))

    segments("Problem", "kind", KINDS)
    with st.container(horizontal=True):
        number("Stops", "stops", 2, MOST_GENERATED_STOPS)
        if recipe.kind == GENERAL:
            number("Depots", "depots", 1, MOST_DEPOTS)
        if recipe.kind == MPDPTW:
            number("Most stops in a request", "longest", 2, 20)
        number("Generator's seed", "seed", 0, 10**9 - 1)
    segments("Layout", "layout", {name: name.capitalize() for name in LAYOUTS})
    if recipe.kind == MPDPTW:
        segments("Time windows", "windows", {name: name.capitalize() for name in WIDENING})
    with st.container(gap=None, key="toggles-traits"):
        for trait, words in TRAITS.items() if recipe.kind == GENERAL else ():
            controls.toggle(
                words.capitalize(), f"trait-{trait}", trait in recipe.traits, partial(flip, trait)
            )
    if (
        recipe.kind == GENERAL
        and recipe.stops % 2
        and not {"many-to-many", "depot-cargo"} & {*recipe.traits}
    ):
        st.caption("The number of stops is odd, so one request gets a second pickup.")
    return recipe if recipe.kind == GENERAL else replace(recipe, traits=())
