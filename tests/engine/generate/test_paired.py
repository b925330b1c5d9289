import pytest

from engine import InputError, check_plan
from engine.formats.instances import format_instance, parse_instance
from engine.generate.layouts import LAYOUTS
from engine.generate.paired import STYLES, generate_paired


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", STYLES)
@pytest.mark.mostly_slow(each=["kind"])
def test_an_instance_comes_with_a_feasible_plan_and_survives_its_format(kind, layout):
    for seed in range(30):
        generated = generate_paired(kind, 2 + 3 * seed, layout, seed)
        instance = generated.instance
        assert len(instance.stops) - (2 + 3 * seed) in (0, 1)
        assert check_plan(instance, generated.plan).violations == ()
        text = format_instance(instance, STYLES[kind].format)
        assert parse_instance(text.encode(), f"{instance.name}.txt").stated == instance


def test_an_invalid_size_is_refused():
    with pytest.raises(InputError, match="number of stops is 0"):
        generate_paired("dial-a-ride", 0)
