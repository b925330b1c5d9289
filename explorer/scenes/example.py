"""The tab that searches generated instances for one on which a cut family raises the bound."""

from engine.analysis.examples import MIN_CONVINCING_SHARE, Example, find_example
from engine.cuts.registry import FAMILIES
from engine.pipeline.configure import is_built_in
from engine.runs.events import CutRound
from explorer.figures.formatting import Share, format_cost, format_count
from explorer.figures.frame import empty_chart
from explorer.figures.markdown import escape_markdown
from explorer.figures.relaxation_map import relaxation_map
from explorer.scenes.cut_notes import family_title, general_form
from explorer.scenes.placeholders import needs_arcs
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
    """Offer the search for the selected family, and show the best example that it finds."""
    choices = context.choices
    view = context.view
    key = "example-map"
    if not choices.takes_cuts:
        return needs_arcs(context, key)
    settings = choices.resolved_settings
    titles = {name: f.title for name, f in FAMILIES.items() if not is_built_in(f, settings)}
    name = view.example_family if view.example_family in titles else next(iter(titles))
    choice = Choice(
        "list", "Family", titles, name, lambda n: show(example_family=n, first_seed=None), 260
    )
    notes = [family_title(FAMILIES[name]), *general_form(FAMILIES[name])]
    others = selected(choices.settings.cuts, FAMILIES) - {name}
    base = "the other selected families" if others else "the model without cuts"
    blank = Picture(key, "No example yet", empty_chart("The example will be drawn here.", "", ""))
    if view.first_seed is None:
        description = (
            "This searches small generated instances for one where the family closes at least "
            f"{Share(MIN_CONVINCING_SHARE)} of the gap left by {base}. "
            "It uses the sidebar's settings."
        )
        search = Button("Search", show(example_family=name, first_seed=0), is_primary=True)
        return Scene(blank, [*notes, Note("small", escape_markdown(description))], [choice, search])

    settings = choices.relaxation_settings.replace(single_cuts=False)
    reply = context.result_source.follow(
        find_example, name, settings, view.first_seed, seconds=EXAMPLE_SECONDS
    )
    tried, example = (reply.value.tried, reply.value.best) if reply.value else (0, None)
    search_more = (
        show(first_seed=reply.value.next_seed) if reply.value and not reply.report.active else None
    )
    controls: list[Control] = [
        choice,
        Button("Search more", search_more, "Continues from the next seed."),
    ]
    if reply.report.active or reply.report.failed:
        return Scene(
            blank, [*notes, *waiting_or_error(reply, f"{tried} instances tried")], controls
        )
    if example is None:
        advice = "Switch off other families or some preprocessing: they may have the same effect."
        found = Note(
            "open", f"The family raised no bound in {format_count(tried, 'instance')}. {advice}"
        )
        return Scene(blank, [*notes, found], controls)

    source = open_generated(str(example.recipe))
    cuts = selection_of({*others, name}, FAMILIES)
    example_choices = Choices(source, settings=choices.settings.replace(cuts=cuts))
    rounds = context.result_source.runs(example_choices, search=False).relaxation.every(CutRound)
    figure = relaxation_map(example_choices.instance, rounds[0].flow if rounds else ())
    open_example = Change({"tab": "steps"}, {"cuts": cuts, "single_cuts": True}, source)
    controls.append(
        Button("Step through it", open_example, "Opens this instance.", is_primary=True)
    )
    notes += [
        Note("good", _describe_example(example, len(example_choices.instance.stops), tried, base)),
        Note("code", example.recipe.command),
    ]
    return Scene(Picture(key, "The example's relaxation", figure), notes, controls)


def _describe_example(example: Example, stops: int, tried: int, base: str) -> str:
    share = escape_markdown(str(Share(example.share)))
    return (
        f"The best of {format_count(tried, 'instance')} has {stops} stops. "
        f"The family raises its bound from {format_cost(example.without)} "
        f"to **{format_cost(example.bound)}**. That closes **{share}** of the gap left by {base}. "
        f"The optimum is {format_cost(example.optimum)}."
    )
