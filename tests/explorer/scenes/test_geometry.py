"""The strength of a cut, its picture among the plans, lifting by hand, and the Shadows tab."""

import numpy as np
import pytest
import shapely

from engine import check_plan
from engine.analysis.inequality import flow_of
from engine.analysis.notation import parse_inequality
from engine.polytope.plans import list_plans
from engine.runtime.clock import Clock
from explorer.scenes.registry import scene_of
from explorer.scenes.scene import Details, Picture
from tests.explorer.scene_driver import SceneDriver
from tests.tiny import feasible_plans

STEPPER = "cuts?sample=tiny&cuts=subtour,pairing&single-cuts=1"
OWN = "cuts?sample=tiny&tab=own&family=typed"


def points(page, name):
    return [point for trace in page.traces(name) for point in zip(trace.x, trace.y, strict=True)]


def covers(corners, others):
    """Within a millionth, with costs counted in thousands."""
    hull = shapely.multipoints(np.array(corners) / (1, 1000)).convex_hull
    return shapely.distance(shapely.points(np.array(others) / (1, 1000)), hull).max() < 1e-6


def folded(page):
    return [item.title for item in page.scene.beside if isinstance(item, Details)]


def test_on_next_the_shadow_is_clipped_and_its_lowest_point_rises_to_the_new_bound():
    page = SceneDriver(f"{STEPPER}&step=2")
    assert "How strong? It is not a facet" in folded(page)
    page.choose("Picture", True)
    first, second = (each.bound for each in page.context.runs.root.rounds[:2])
    limit = page.scene.facts["limit"]
    assert [x for x, _ in points(page, "cut")] == [limit, limit]
    assert points(page, "LP point") == [pytest.approx((page.scene.facts["value"], first))]
    assert min(y for _, y in points(page, "cut off")) == pytest.approx(first)
    kept, upcoming = points(page, "relaxation"), page.scene.picture.upcoming[1]
    ranges = page.scene.picture.figure.layout.yaxis.range

    page.press("Next")
    assert page.scene.picture.figure is upcoming and page.traces("cut off") == []
    assert covers(kept, points(page, "relaxation")) and covers(points(page, "relaxation"), kept)
    assert page.scene.facts["lowest"] == pytest.approx(second) and second > first + 1
    assert points(page, "LP point") == [pytest.approx((limit, second))]
    assert page.scene.picture.figure.layout.yaxis.range == pytest.approx(ranges)


@pytest.mark.parametrize("sample", ["tiny", pytest.param("classroom", marks=pytest.mark.slow)])
@pytest.mark.parametrize("text", ["x({2,7,8}) <= 2", "1/2 x(delta%2B(0)) - x(7:{2,8}) >= -1"])
def test_every_plan_lies_inside_the_drawn_hull_and_each_dot_is_a_plan(sample, text):
    page = SceneDriver(f"cuts?sample={sample}&tab=own&family=typed&inequality={text}&geometry=1")
    instance = page.context.choices.instance
    inequality = parse_inequality(page.context.view.inequality, instance)
    plans = [(inequality.value(flow_of(instance, p)), c) for c, p in feasible_plans(instance)]
    assert covers(points(page, "hull"), plans) and covers(plans, points(page, "hull"))
    assert covers(points(page, "relaxation") + points(page, "cut off"), plans)
    (dots,) = page.traces("plans")
    polytope = list_plans(instance, Clock())
    for number, value, cost in zip(dots.customdata, dots.x, dots.y, strict=True):
        plan = polytope.plan(number)
        assert check_plan(instance, plan).objective == pytest.approx(cost)
        assert inequality.value(flow_of(instance, plan)) == pytest.approx(value)


def test_a_click_on_a_dot_shows_that_plan_and_another_click_hides_it():
    page = SceneDriver(f"{STEPPER}&step=2&geometry=1")
    page.click(0)
    cost, plan = feasible_plans(page.context.choices.instance)[0]
    assert page.scene.facts["dot_cost"] == pytest.approx(cost) and "Plan 1 of 15" in page.text
    (shown,) = (i for i in page.scene.beside if isinstance(i, Picture) and i.key == "plan-map")
    assert all(" → ".join(map(str, route.stops)) in shown.description for route in plan.routes)
    page.click(0)
    assert "Plan 1 of 15" not in page.text
    assert "dot_cost" not in SceneDriver(f"{STEPPER}&geometry=1&dot=16").scene.facts


def test_the_strength_of_an_own_cut_is_shown_only_after_the_check():
    page = SceneDriver(f"{OWN}&inequality=x({{2,7}})<=1")
    assert "facet" not in page.scene.facts
    page.press("Check")
    found = [page.scene.facts[name] for name in ("plans", "dimension", "face_dimension", "facet")]
    assert found == [15, 11, 1, "no"]


def test_an_added_cut_clips_the_shadow():
    page = SceneDriver(f"{OWN}&inequality=x({{1,6}})<=1&check=1&geometry=1")
    bound = page.scene.facts["bound"]
    assert page.traces("cut off") and page.scene.facts["lowest"] == pytest.approx(bound)
    page.press("Add and solve")
    assert page.traces("before") and not page.traces("cut off")
    assert page.scene.facts["lowest"] == pytest.approx(page.scene.facts["bound"])
    assert page.scene.facts["bound"] > bound + 1


def test_an_equation_can_be_checked_and_is_never_called_a_facet_if_all_plans_are_tight():
    page = SceneDriver(f"{OWN}&inequality=x(delta%2B(3))%3D1&check=1&geometry=1")
    assert (page.scene.facts["verdict"], page.scene.facts["facet"]) == ("valid", "no")
    assert "its face is all of P" in page.text


@pytest.mark.slow
def test_past_the_limit_the_shadow_is_drawn_and_the_strength_is_said_not_to_be_computed():
    page = SceneDriver("cuts?sample=without-short-12&cuts=subtour&single-cuts=1&step=2&geometry=1")
    assert "were not computed. The instance has more than 50,000 feasible plans" in page.text
    assert page.traces("cut off") and not page.traces("plans") and "facet" not in page.scene.facts


@pytest.mark.slow
def test_with_a_mixed_fleet_only_a_cut_on_the_original_arcs_gets_a_line_and_a_face():
    page = SceneDriver("cuts?sample=tiny&capacity=40,60,30&cuts=all&geometry=1")
    kinds = set()
    for _ in page.context.runs.root.rounds[1].cuts:
        page.press("Next")
        has_line = bool(page.traces("cut"))
        assert has_line == ("face_dimension" in page.scene.facts)  # An invalid one has no face.
        assert has_line != ("stops that a transformation added" in page.text)
        kinds.add(has_line)
    assert kinds == {True, False}


@pytest.mark.slow
def test_an_optimality_cut_is_named_as_the_reason_for_dots_outside_the_shadow():
    link = "cuts?generated=mpdptw,8,large,3,random,19&method=arf&cuts=lone-request&geometry=1"
    page = SceneDriver(f"{link}&step=3")
    assert not covers(points(page, "relaxation"), points(page, "plans"))
    assert "a dot can lie outside the shadow" in page.text


def test_a_facet_is_not_offered_for_lifting_and_lifting_it_anyway_is_explained():
    page = SceneDriver(f"{OWN}&inequality=x(2,3)<=1&check=1")
    assert page.scene.facts["facet"] == "yes"
    assert "Lift it" not in [control.label for control in page.scene.controls]
    page = SceneDriver("cuts?sample=tiny&tab=lift&inequality=x(2,3)<=1")
    assert "that would make every plan tight" in page.text
    page.click([2, 8])
    assert "one of the equations that hold on all of P" in page.text


@pytest.mark.parametrize("geometry", [0, 1])
def test_the_geometry_of_another_cut_is_never_shown(geometry):
    """A saved run may come from a release whose loop found other cuts."""
    context = SceneDriver(f"{STEPPER}&step=2&geometry={geometry}").context
    other = SceneDriver("cuts?sample=tiny&cuts=infork&single-cuts=1").context.runs
    scene = scene_of("cuts", context._replace(runs=other))
    assert "facet" not in scene.facts and "lowest" not in scene.facts
    assert any("another course" in getattr(item, "text", "") for item in scene.beside)


def test_lifting_raises_the_face_until_no_arc_is_left_and_the_result_is_valid():
    page = SceneDriver(f"{OWN}&inequality=x({{2,7}})<=1&check=1")
    page.press("Lift it")
    faces = [page.scene.facts["face_dimension"]]
    while page.scene.facts["liftable"]:
        page.choose("Arc", list(page.control("Arc").titles)[1])
        faces.append(page.scene.facts["face_dimension"])
        assert page.scene.facts["coefficient"] == 1
    assert len(faces) > 2 and faces == sorted(set(faces))
    assert list(page.scene.below[0].rows["Dimension of the face"]) == faces
    page.press("Use as a cut")
    assert (page.scene.facts["verdict"], page.scene.facts["face_dimension"]) == ("valid", faces[-1])


def test_an_arc_that_the_first_one_blocked_is_lifted_in_the_opposite_order():
    page = SceneDriver("cuts?sample=tiny&tab=lift&inequality=x({2,7})<=1")
    page.click(page.traces("arcs to lift")[0].customdata[0])
    blocked = next(arc for arc, title in page.control("Arc").titles.items() if "blocked" in title)
    page.click(*blocked)  # Its tail, and then its head.
    assert (page.scene.facts["coefficient"], page.scene.facts["order_matters"]) == (0, "yes")
    page.press("Reverse")
    assert list(page.scene.below[0].rows["Coefficient"]) == ["", "1", "0"]
    page.press("Undo")
    assert page.context.view.lifted == (blocked,)


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("sample=tiny&inequality=x({2,7})<=0", "Only a valid inequality can be lifted"),
        ("sample=tiny&inequality=x(2,99)<=1", "no stop 99"),
        ("sample=tiny&inequality=x({2,7})<=1&lifted=3,1", "No feasible plan uses the arc 3 → 1"),
        ("sample=normal-long-100&method=routes&first=20", "were not computed"),
    ],
)
@pytest.mark.mostly_slow(one_in=2)
def test_lifting_says_why_nothing_is_lifted(rest, words):
    assert words in SceneDriver(f"cuts?tab=lift&{rest}").text


def test_each_shadow_has_its_bound_as_the_lowest_point_and_can_only_disprove_containment():
    methods = "method:two-index;cuts:pairing/method:routes/method:dondo"
    page = SceneDriver(f"compare?sample=tiny&tab=shadows&compare={methods}")
    facts = page.scene.facts
    assert facts["lowest_a"] == pytest.approx(facts["root_bound_a"])
    assert facts["lowest_b"] == pytest.approx(facts["lp_bound_b"])
    assert (facts["a_outside_b"], facts["b_outside_a"]) == ("yes", "no")
    assert covers(points(page, "A"), points(page, "B"))
    assert covers(points(page, "B"), points(page, "hull"))
    assert "cannot prove it" in page.text and "C: This method has no relaxation" in page.text
    page.choose("Relaxation", "lp")
    assert page.scene.facts["lowest_a"] == pytest.approx(facts["lp_bound_a"])


def test_the_horizontal_axis_is_the_users_choice():
    page = SceneDriver("compare?sample=tiny&tab=shadows")
    assert {x for x, _ in points(page, "plans")} == {2, 3}
    page.choose("Horizontal axis", "5 x({2,7})")
    assert {x for x, _ in points(page, "plans")} == {0, 5}
    page.choose("Horizontal axis", "x(2,7) <= 1")
    assert "expected +, - or the end" in page.text
