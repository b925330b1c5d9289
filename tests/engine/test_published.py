"""The published optima, read in place. The scripts in benchmarks/ go through many more."""

import pytest

from benchmarks.published import ROUNDING, cases
from engine import Settings, solve
from engine.formulations.registry import FORMULATIONS


@pytest.mark.parametrize("options", ["", "--capacity file"])
@pytest.mark.parametrize("method", [name for name in FORMULATIONS if name != "lu-dessouky"])
@pytest.mark.slow
def test_the_reference_values_are_proven(benchmarks, method, options):
    for case in cases(["n_4_25_[123]", "n_8_35_[15]", "l_8_25_1"], options):
        result = solve(case.instance(), Settings(method=method, time_limit=600))
        assert result.status == "optimal"
        assert result.objective == pytest.approx(case.objective, abs=ROUNDING)


@pytest.mark.parametrize(
    "choices",
    [{}, {"method": "ropke1"}, {"method": "ropke2"}, {"method": "three-index", "solver": "scip"}],
    ids=str,
)
@pytest.mark.slow
def test_the_dial_a_ride_values_are_proven(benchmarks, choices):
    for case in cases(["a2-16", "b2-16", "b3-24"]):
        result = solve(case.instance(), Settings(time_limit=600, **choices))
        assert result.status == "optimal"
        assert result.objective == pytest.approx(case.objective, abs=ROUNDING)


@pytest.mark.parametrize("method", ["furtado", "lu-dessouky", "auto"])
@pytest.mark.slow
def test_the_small_values_of_furtado_are_proven(benchmarks, method):
    small = [case for case in cases(["ropke-cordeau/*"]) if len(case.instance().requests) <= 10]
    assert len(small) == 8
    for case in small:
        result = solve(case.instance(), Settings(method=method, time_limit=600))
        assert result.status == "optimal"
        assert result.objective == pytest.approx(case.objective, abs=case.rounding)


@pytest.mark.slow
def test_the_small_values_of_dondo_are_proven(benchmarks):
    small = [case for case in cases(["li-lim/*"]) if case.options == "--first 12"]
    assert len(small) == 3
    for case in small:
        result = solve(case.instance(), Settings(method="dondo", solver="scip", time_limit=600))
        assert result.status == "optimal"
        assert result.objective == pytest.approx(case.objective, abs=ROUNDING)
