"""What goes into the handout of a run, of a lesson, and of a comparison."""

from dataclasses import replace
from html import escape
from typing import Any

import pandas as pd

from engine.methods.registry import METHODS
from engine.problem.units import units_note
from engine.runs.events import Annealing, ModelBuilt, Preprocessed, SectorStep, TreeNode
from explorer.figures.markdown import plain
from explorer.figures.plan_tables import route_table
from explorer.figures.table_html import table_html
from explorer.figures.tables import rule_table
from explorer.figures.wording import percent, sizes
from explorer.handouts.page import document, hidden, note_html, scene_html, section, slides
from explorer.handouts.typeset import formula, markdown
from explorer.lessons.lesson import Lesson
from explorer.lessons.staging import Stage
from explorer.scenes.registry import scene_of
from explorer.scenes.scene import Context, Note
from explorer.scenes.status import run_status
from explorer.scenes.stepper import steps_of
from explorer.state.lab import Lab
from explorer.state.sources import DataFolder
from explorer.state.view import View

MOST_STEPS, MOST_ROUTES = 60, 12


def run_handout(context: Context, command: str) -> str:
    """From the run's events alone: nothing is solved for it."""
    instance, runs = context.choices.instance, context.runs
    root, plan = runs.root, runs.search.plan if runs.search else None

    def drawn(page: str, tables: bool = True, **view: Any) -> str:
        return scene_html(scene_of(page, context._replace(view=View(**view))), tables=tables)

    outcome = run_status(runs).text if runs.search else "The integer search was not run."
    overview = drawn("solve", curve="gap" if runs.search else "rounds")
    sections = [
        section(
            "The run",
            markdown(plain(f"{sizes(instance)}. {units_note(instance)} {outcome}")),
            _headline(context),
            overview,
            note_html(Note("code", command)),
        ),
        section("The model", _model(context)),
    ]
    if (done := root.last(Preprocessed)) and done.effects:
        left = markdown(f"{done.arcs_after:,} of {done.arcs_before:,} arcs are left.")
        left = left if done.arcs_before else drawn("solve", map="orders")
        sections.append(section("Preprocessing", left, table_html(rule_table(done.effects))))
    if len(steps := steps_of(root.rounds)) > 1:
        shown = [drawn("cuts", False, tab="steps", step=k) for k in range(len(steps))[:MOST_STEPS]]
        title = "The cuts" + f": the first {MOST_STEPS} of {len(steps)} steps" * (
            len(steps) > MOST_STEPS
        )
        sections.append(section(title, slides(shown)))
    if runs.search and len(runs.search.every(TreeNode)) > 1:
        sections.append(section("The tree", drawn("search", False, tab="tree")))
    if runs.search and runs.without_relaxation and runs.search.every(Annealing):
        sections.append(section("The ALNS", drawn("search", tab="alns")))
    if runs.search and (moves := runs.search.every(SectorStep)):
        gains = [k for k, step in enumerate(moves) if not k or step.cost < moves[k - 1].cost]
        shown = [drawn("search", False, tab="sectors", move=k) for k in gains[:MOST_STEPS]]
        sections.append(section("The start, and the steps that gained", slides(shown)))
    if plan:
        each = [drawn("routes", route=k) for k in range(len(plan.routes))[:MOST_ROUTES]]
        sections.append(
            section("The routes", table_html(route_table(instance, plan)), "<p></p>", slides(each))
        )
    return document(
        f"{METHODS[context.choices.in_force.method].title} on {instance.name}", sections
    )


def lesson_handout(lesson: Lesson, lab: Lab, folder: DataFolder) -> str:
    """The answers are folded away. The lab must wait for its results."""
    stage, sections = Stage(lesson, lab, folder), [markdown(plain(lesson.summary))]
    for number, step in enumerate(lesson.steps, 1):
        script = stage.script(step, revealed=True)
        parts = [markdown(script.text), scene_html(stage.scene(step, revealed=False))]
        parts += [note_html(Note("bad", plain(doubt))) for doubt in script.doubts]
        if step.answer:
            after = scene_html(stage.scene(step, revealed=True)) if step.reveal else ""
            parts += [
                note_html(Note("open", script.question)),
                hidden("Answer", markdown(script.answer), after),
            ]
        sections.append(section(f"{number}. {step.title}", *parts))
    return document(lesson.title, sections)


def comparison_handout(context: Context) -> str:
    view = context.view
    tabs = {"maps": "Maps"} | ({"curves": "Gap curves"} if view.race else {})
    tabs |= {"seeds": "Seeds"} if view.race and view.seeds > 1 else {}
    sections: list[str] = []
    for tab, title in tabs.items():
        scene = scene_of("compare", context._replace(view=replace(view, tab=tab)))
        sections.append(
            section(title, scene_html(replace(scene, above=None) if sections else scene))
        )
    return document(f"A comparison on {context.choices.instance.name}", sections)


def _headline(context: Context) -> str:
    root, main = context.runs.root, context.runs.main
    numbers = {"LP bound": root.lp_bound, "After cuts": root.root_bound}
    if context.runs.search:
        numbers |= {"Lower bound": main.lower_bound, "Best plan": main.objective}
    table = pd.DataFrame([numbers], dtype=float)
    if context.runs.search:
        table["Gap"] = percent(main.gap, optimal=main.optimal)
    return table_html(table)


def _model(context: Context) -> str:
    choices = context.choices
    method, words = METHODS[choices.in_force.method], []
    if built := context.runs.root.last(ModelBuilt):
        words.append(
            f"Here it has {built.size.variables:,} variables and {built.size.rows:,} rows."
        )
    rows = ""
    for group in method.algebra(choices.instance, choices.in_force):
        title = f"{group.equation} {group.title}" + " (added when violated)" * group.lazy
        rows += f"<tr><td>{escape(title)}</td><td>{formula(group.latex)}</td></tr>"
    about = markdown(plain(" ".join([method.explanation, *words])))
    return about + note_html(Note("small", plain(method.citation))) + f"<table>{rows}</table>"
