"""A search of the generator for an instance on which a family matters."""

from engine.configure import is_built_in
from engine.cuts.registry import FAMILIES
from engine.inquiry.examples import CONVINCING, Example, find_example
from engine.runs.events import CutRound
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import plain
from explorer.figures.relaxation_map import relaxation_map
from explorer.figures.wording import Share, amount, counted
from explorer.scenes.cut_words import family_notes
from explorer.scenes.obstacles import needs_arcs
from explorer.scenes.scene import (
    Button,
    Change,
    Choice,
    Context,
    Control,
    Note,
    Picture,
    Scene,
    show,
    waiting_or_error,
)
from explorer.state.choices import Choices, selected, selection_of
from explorer.state.sources import open_generated

EXAMPLE_SECONDS = 20.0


def example_scene(context: Context) -> Scene:
    choices, view, key = context.choices, context.view, "example-map"
    if not choices.takes_cuts:
        return needs_arcs(context, key)
    titles = {n: f.title for n, f in FAMILIES.items() if not is_built_in(f, choices.in_force)}
    name = view.sought if view.sought in titles else next(iter(titles))
    choice = Choice("list", "Family", titles, name, lambda n: show(sought=n, first_seed=None), 260)
    notes = family_notes(FAMILIES[name])
    others = selected(choices.settings.cuts, FAMILIES) - {name}
    base = "the other families that are on" if others else "the model without cuts"
    blank = Picture(key, "No example yet", empty_chart("The example will be drawn here.", "", ""))
    if view.first_seed is None:
        about = (
            "This tries the generator's seeds for a small instance where the family closes at "
            f"least {Share(CONVINCING)} of the gap left by {base}, under the sidebar's settings."
        )
        search = Button("Search", show(sought=name, first_seed=0), is_primary=True)
        return Scene(blank, [*notes, Note("small", plain(about))], [choice, search])

    settings = choices.relaxation_settings.replace(single_cuts=False)
    reply = context.lab.follow(
        find_example, name, settings, view.first_seed, seconds=EXAMPLE_SECONDS
    )
    tried, example = (reply.value.tried, reply.value.best) if reply.value else (0, None)
    onwards = (
        show(first_seed=reply.value.next_seed) if reply.value and not reply.report.active else None
    )
    controls: list[Control] = [choice, Button("Search on", onwards, "From the next seed.")]
    if reply.report.active or reply.report.failed:
        return Scene(
            blank, [*notes, *waiting_or_error(reply, f"{tried} instances tried")], controls
        )
    if example is None:
        advice = "Switch off other families or some preprocessing, which may be doing its work."
        found = Note("open", f"In {counted(tried, 'instance')}, it raised no bound. {advice}")
        return Scene(blank, [*notes, found], controls)

    source, cuts = open_generated(str(example.recipe)), selection_of({*others, name}, FAMILIES)
    there = Choices(source, settings=choices.settings.replace(cuts=cuts))
    rounds = context.lab.runs(there, search=False).relaxation.every(CutRound)
    figure = relaxation_map(there.instance, rounds[0].flow if rounds else ())
    opening = Change({"tab": "steps"}, {"cuts": cuts, "single_cuts": True}, source)
    controls.append(Button("Step through it", opening, "Opens this instance.", True))
    notes += [
        Note("good", _finding(example, len(there.instance.stops), tried, base)),
        Note("code", example.recipe.command),
    ]
    return Scene(Picture(key, "The example's relaxation", figure), notes, controls)


def _finding(example: Example, stops: int, tried: int, base: str) -> str:
    return (
        f"The best of {counted(tried, 'instance')} has {stops} stops. The family raises its bound "
        f"from {amount(example.without)} to **{amount(example.bound)}**. That is "
        f"**{plain(str(Share(example.share)))}** of the gap between {base} and the optimum, "
        f"{amount(example.optimum)}."
    )
