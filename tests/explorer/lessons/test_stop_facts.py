"""The facts about single stops and arcs."""

import pytest

from explorer.lessons.stop_facts import stop_fact
from tests.explorer.scene_driver import SceneDriver


def fact_in(address, name):
    context = SceneDriver(address).context
    return stop_fact(name, context.choices.instance, context.runs)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        # The relaxation of the route formulation is the plan 1, 2, 3 and 7, 6, 4, 8, 5.
        ("x_0_1", 1),
        ("x_1_2", 1),
        ("x_2_1", 0),
        ("x_3_E", 1),
        ("earliest_2", 690),
        ("latest_2", 1310),
        ("latest_0", 1900),
        ("delivery_of_6", 8),
        ("delivery_of_8", None),
        ("delivery_of_0", None),
        ("latest_9", None),
        ("x_1_9", None),
        ("x_1_1", None),
        ("x_E_1", None),
        ("lp_bound", None),
    ],
)
def test_a_name_gives_its_value_or_nothing(name, value):
    assert fact_in("solve?sample=tiny&method=routes", name) == pytest.approx(value)


def test_a_flow_is_taken_after_the_cuts():
    def between_1_and_6(cuts):
        address = f"solve?sample=tiny&method=two-index&cuts={cuts}"
        return fact_in(address, "x_1_6") + fact_in(address, "x_6_1")

    assert between_1_and_6("none") > 1.4
    assert between_1_and_6("subtour") == pytest.approx(1, abs=1e-5)


@pytest.mark.slow
def test_a_model_without_arcs_has_no_flows():
    assert fact_in("solve?sample=tiny&method=dondo", "x_1_2") is None
