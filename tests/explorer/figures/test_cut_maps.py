from functools import cache
from itertools import pairwise

import plotly.graph_objects as go
import pytest

from engine import Settings, read_instance, solve
from engine.generate.recipe import Recipe
from engine.problem.plan import Plan
from engine.runs.events import CutRound, Witness
from explorer.figures.cut_maps import changes_map, removed_plan_map, witness_map
from explorer.figures.relaxation_map import arc_values, relaxation_map
from explorer.figures.route_map import route_map
from sample_data import SAMPLES
from tests.explorer.figures.drawn import arcs_in, is_in_view, named, places, points
from tests.line import on_a_line

BANDS = ("counted", "also counted", "path", "backbone", "prongs")
ARCS = ("integer arcs", "fractional arcs", "other arcs")
LINE = on_a_line((3, 9), (6, 12))
LARGE = Recipe.parse("mpdptw,80,large,3,random,1").instance()


@cache
def cuts_of(sample):
    """Each cut of the first rounds, with the point that it removes."""
    instance = read_instance(SAMPLES[sample].path)
    events = []
    solve(instance, Settings(method="two-index", cuts="all", root_only=True), events.append)
    rounds = [event for event in events if isinstance(event, CutRound)]
    return instance, [(a.flow, cut) for a, b in pairwise(rounds[:3]) for cut in b.cuts]


def nearest_to(instance, stop, count):
    return sorted(instance.stops, key=lambda other: instance.distances[stop, other])[:count]


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["classroom", "capacitated-20"])
def test_for_every_family_the_bands_lie_under_exactly_the_arcs_of_the_sum(sample):
    instance, cuts = cuts_of(sample)
    one_of_each_kind = {(c.family, c.equation, len(c.witness.path)): (f, c) for f, c in cuts}
    assert len({cut.family for _, cut in one_of_each_kind.values()}) >= 8
    for flow, cut in one_of_each_kind.values():
        counted = {term.indices for term in cut.terms if term.letter == "x"}
        figure = witness_map(instance, flow, cut.witness, counted)
        go.Figure(figure.to_dict())
        bands, arcs = arcs_in(figure, *BANDS), arcs_in(figure, *ARCS)
        assert arcs.keys() == arc_values(flow).keys()
        assert {arc: bands[arc] for arc in bands if arc in arcs} == {a: arcs[a] for a in counted}
        unknown = arcs_in(witness_map(instance, flow, cut.witness, None), *BANDS)
        assert unknown.keys() & arcs.keys() <= counted


@pytest.mark.parametrize("fade", [True, False])
def test_a_set_with_the_end_of_the_route_does_not_shade_the_arc_from_the_start(fade):
    flow = ((0, 1, 1.0), (1, 3, 1.0), (3, 0, 0.5), (3, 2, 0.5))
    witness = Witness((("S", (1, 3, 0)),))
    figure = witness_map(LINE, flow, witness, {(1, 3), (3, 0)}, fade=fade)
    assert arcs_in(figure, *BANDS).keys() == {(1, 3), (3, 0)}
    (discs,) = named(figure, "S")
    assert (discs.mode, points(discs)) == ("markers", [(3, 0), (6, 0), (0, 0)])
    assert sum(len(values.text) for values in named(figure, "values")) == (1 if fade else 2)
    assert arcs_in(witness_map(LINE, flow, witness, None), *BANDS) == {}


def test_the_band_of_a_path_does_not_cover_flow_in_the_other_direction():
    figure = witness_map(LINE, ((3, 1, 1.0),), Witness(path=(1, 3)), set())
    assert max(y for _, y in arcs_in(figure, "path")[1, 3][1:-1]) < 0
    assert min(y for _, y in arcs_in(figure, "other arcs")[3, 1][1:-1]) > 0


def test_maps_of_points_and_cuts_name_both_ends_of_a_route():
    flow = ((0, 1, 1.0),)
    for figure in (
        relaxation_map(LINE, flow),
        witness_map(LINE, flow, Witness(), set()),
        witness_map(LINE, flow, Witness(path=(1, 2)), None),
        changes_map(LINE, (), flow),
        route_map(LINE, Plan.from_stops([[1, 2, 3, 4]])),
        removed_plan_map(LINE, Plan.from_stops([[1, 2, 3, 4]]), Witness(), set()),
    ):
        (label,) = named(figure, "depot label")
        assert (label.text, points(label)) == (("0 / E",), [(0, 0)])


@pytest.mark.mostly_slow(one_in=4)
@pytest.mark.parametrize("centre", range(1, 80, 10))
def test_a_large_map_zooms_to_the_witness_and_numbers_all_its_stops(centre):
    S = nearest_to(LARGE, centre, 6)
    flow = tuple((i, j, 1.0) for i, j in pairwise([*S, S[0]]))
    figure = witness_map(LARGE, flow, Witness((("S", tuple(S)),)), set(arc_values(flow)))
    place = places(figure)
    assert all(is_in_view(figure, p) for line in arcs_in(figure, "counted").values() for p in line)
    assert sum(is_in_view(figure, point) for point in place.values()) < len(place) / 2
    assert named(figure, "stop numbers")[0].text == tuple(map(str, S))
    (others,) = named(figure, "other stops")
    assert set(others.customdata) == set(LARGE.stops) - set(S)
    assert others.opacity < 0.5
    whole = relaxation_map(LARGE).layout
    assert figure.layout.meta["whole"] == (list(whole.xaxis.range), list(whole.yaxis.range))


def test_a_large_map_stays_whole_while_stops_are_clicked_and_numbers_those_stops():
    S = nearest_to(LARGE, 1, 3)
    flow = tuple((i, j, 1.0) for i, j in pairwise(S))
    witness = Witness((("S", tuple(S)),))
    for counted in (None, set(arc_values(flow))):
        figure = witness_map(LARGE, flow, witness, counted, fade=False)
        assert all(is_in_view(figure, point) for point in places(figure).values())
        assert set(map(str, S)) <= set(named(figure, "stop numbers")[0].text)


def test_a_set_of_nearly_all_stops_leaves_room_to_number_the_pickup_and_its_delivery():
    (p, *_), (d,) = LARGE.requests[0].pickups, LARGE.requests[0].deliveries
    S = tuple(stop for stop in LARGE.stops if stop != d)
    witness = Witness((("S", S), ("pickup", (p,)), ("delivery", (d,))))
    figure = witness_map(LARGE, (), witness, set())
    assert named(figure, "stop numbers")[0].text[:2] == (str(p), str(d))
    assert not figure.layout.meta["isZoomed"]


@pytest.mark.parametrize("fade", [True, False])
@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ((0.955, 0.955), {"0.955"}),
        ((0.333333, 0.333333, 0.333333), {"1/3"}),
        ((0.5, 0.25), {"0.5", "0.25"}),
        ((0.999, 0.5), {">0.99", "0.5"}),
    ],
)
def test_the_values_of_the_counted_arcs_add_up_on_the_map_too(values, texts, fade):
    flow = tuple((*arc, value) for arc, value in zip(pairwise((1, 3, 2, 4)), values, strict=False))
    figure = witness_map(LINE, flow, Witness(), set(arc_values(flow)), fade=fade)
    assert {text for labels in named(figure, "values") for text in labels.text} == texts
