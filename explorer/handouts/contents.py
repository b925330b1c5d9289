"""The contents of the handout of a run, of a lesson and of a comparison."""

from dataclasses import replace
from html import escape
from typing import Any

import pandas as pd

from engine.methods.registry import METHODS
from engine.problem.units import units_note
from engine.problem.wording import fleet_note
from engine.runs.events import Annealing, ModelBuilt, Preprocessed, SectorStep, TreeNode
from explorer.figures.formatting import format_percent, sizes
from explorer.figures.markdown import escape_lines, escape_markdown
from explorer.figures.plan_tables import route_table
from explorer.figures.table_html import table_html
from explorer.figures.tables import rule_table
from explorer.handouts.page import (
    cases_html,
    collapsed,
    document,
    note_html,
    scene_html,
    section,
    slides,
)
from explorer.handouts.typeset import formula, markdown
from explorer.lessons.lesson import Lesson, Step
from explorer.lessons.prepared_step import PreparedStep
from explorer.scenes.loop_steps import loop_steps
from explorer.scenes.registry import scene_of
from explorer.scenes.scene import Context, Note, Scene
from explorer.scenes.status import run_status
from explorer.scenes.stepper import stepper_scene
from explorer.state.result_source import ResultSource
from explorer.state.sources import DataFolder
from explorer.state.view import View

MAX_STEPS = 60
MAX_ROUTES = 12


def run_handout(context: Context, command: str) -> str:
    """Return the handout of a run as HTML.

    It is built from the run's events alone, so nothing is solved. `command` is the command line
    that repeats the run.
    """
    instance = context.choices.instance
    runs = context.runs
    root = runs.root
    plan = runs.search.plan if runs.search else None

    def render(page: str, tables: bool = True, **view: Any) -> str:
        def with_case(prong: int) -> Scene:
            shown = context._replace(view=View(**view, prong=prong))
            if page == "cuts":
                return stepper_scene(shown, with_geometry=False)
            return scene_of(page, shown)

        scene = with_case(0)
        return scene_html(scene, tables=tables) + cases_html(scene, with_case)

    outcome = run_status(runs).text if runs.search else "The integer search was not run."
    fleet = f"Fleet available: {fleet_note(instance)}"
    overview = render("solve", curve="gap" if runs.search else "rounds")
    sections = [
        section(
            "The run",
            markdown(
                escape_lines(f"{sizes(instance)}. {units_note(instance)}\n{fleet}\n{outcome}")
            ),
            _headline(context),
            overview,
            note_html(Note("code", command)),
        ),
        section("The model", _model(context)),
    ]
    preprocessed = root.last(Preprocessed)
    if preprocessed and preprocessed.effects:
        if preprocessed.arcs_before:
            summary = markdown(
                f"{preprocessed.arcs_after:,} of {preprocessed.arcs_before:,} arcs remain."
            )
        else:
            summary = render("solve", map="orders")
        sections.append(
            section("Preprocessing", summary, table_html(rule_table(preprocessed.effects)))
        )
    steps = loop_steps(root.rounds)
    if len(steps) > 1:
        shown = [render("cuts", False, tab="steps", step=k) for k in range(len(steps))[:MAX_STEPS]]
        title = "The cuts"
        if len(steps) > MAX_STEPS:
            title += f": the first {MAX_STEPS} of {len(steps)} steps"
        sections.append(section(title, slides(shown)))
    if runs.search and len(runs.search.every(TreeNode)) > 1:
        sections.append(section("The tree", render("search", False, tab="tree")))
    if runs.search and runs.without_relaxation and runs.search.every(Annealing):
        sections.append(section("The ALNS", render("search", tab="alns")))
    sector_steps = runs.search.every(SectorStep) if runs.search else []
    if sector_steps:
        improving = [
            k
            for k, step in enumerate(sector_steps)
            if not k or step.cost < sector_steps[k - 1].cost
        ]
        shown = [render("search", False, tab="sectors", move=k) for k in improving[:MAX_STEPS]]
        sections.append(section("The initial plan and the improving steps", slides(shown)))
    if plan:
        route_slides = [render("routes", route=k) for k in range(len(plan.routes))[:MAX_ROUTES]]
        sections.append(
            section(
                "The routes",
                table_html(route_table(instance, plan)),
                "<p></p>",
                slides(route_slides),
            )
        )
    return document(
        f"{METHODS[context.choices.resolved_settings.method].title} on {instance.name}", sections
    )


def lesson_handout(lesson: Lesson, result_source: ResultSource, folder: DataFolder) -> str:
    """Return the handout of a lesson as HTML, with the answers folded away.

    `result_source` must wait for each result, as a `LocalResultSource` does.
    """
    prepared = PreparedStep(lesson, result_source, folder)
    sections = [markdown(escape_markdown(lesson.summary))]
    for number, step in enumerate(lesson.steps, 1):
        texts = prepared.script(step, revealed=True)
        parts = [markdown(texts.text)]
        if step.inequality:
            parts.append(note_html(Note("large", step.inequality)))
        parts.append(_step_scene(prepared, step, revealed=False))
        parts += [
            note_html(Note("bad", escape_markdown(warning))) for warning in texts.failed_claims
        ]
        if step.answer:
            after = _step_scene(prepared, step, revealed=True) if step.reveal else ""
            parts += [
                note_html(Note("open", texts.question)),
                collapsed("Answer", markdown(texts.answer), after),
            ]
        sections.append(section(f"{number}. {step.title}", *parts))
    return document(lesson.title, sections)


def comparison_handout(context: Context) -> str:
    """Return the handout of a comparison as HTML, with a section for each tab that has data."""
    view = context.view
    tabs = {"maps": "Maps"}
    if view.tab == "shadows":  # Otherwise they have not been computed.
        tabs["shadows"] = "Shadows"
    if view.race:
        tabs["curves"] = "Gap curves"
        if view.seeds > 1:
            tabs["seeds"] = "Seeds"
    sections: list[str] = []
    for tab, title in tabs.items():
        scene = scene_of("compare", context._replace(view=replace(view, tab=tab)))
        sections.append(
            section(title, scene_html(replace(scene, above=None) if sections else scene))
        )
    return document(f"A comparison on {context.choices.instance.name}", sections)


def _step_scene(prepared: PreparedStep, step: Step, *, revealed: bool) -> str:
    def with_case(prong: int) -> Scene:
        view = replace(prepared.link(step, revealed=revealed).view, prong=prong)
        return prepared.scene(step, revealed=revealed, view=view)

    scene = prepared.scene(step, revealed=revealed)
    return scene_html(scene) + cases_html(scene, with_case)


def _headline(context: Context) -> str:
    root = context.runs.root
    main = context.runs.main
    numbers = {"LP bound": root.lp_bound, "After cuts": root.root_bound}
    if context.runs.search:
        numbers |= {"Lower bound": main.lower_bound, "Best plan": main.objective}
    table = pd.DataFrame([numbers], dtype=float)
    if context.runs.search:
        table["Gap"] = format_percent(main.gap, optimal=main.optimal)
    return table_html(table)


def _model(context: Context) -> str:
    choices = context.choices
    method = METHODS[choices.resolved_settings.method]
    sentences = []
    if built := context.runs.root.last(ModelBuilt):
        sentences.append(
            f"Here it has {built.size.variables:,} variables and {built.size.rows:,} constraints."
        )
    rows = ""
    for group in method.algebra(choices.instance, choices.resolved_settings):
        title = f"{group.equation} {group.title}"
        if group.lazy:
            title += " (added when violated)"
        cells = (escape(title), formula(group.latex), escape(group.mark))
        rows += f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
    description = markdown(escape_markdown(" ".join([method.explanation, *sentences])))
    return (
        description
        + note_html(Note("small", escape_markdown(method.citation)))
        + f"<table>{rows}</table>"
    )
