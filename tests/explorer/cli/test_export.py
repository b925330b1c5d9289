import highspy
import pytest

from engine.formulations.registry import FORMULATIONS


@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.parametrize("file", ["model.lp", "model.mps"])
@pytest.mark.mostly_slow(one_in=14)
def test_another_solver_finds_the_same_optimum_in_the_exported_model(mpdptw, method, file):
    run = mpdptw("export", "tiny", "--method", method, "--vehicle-cost", 50, "--output", file)
    assert run.status == 0
    assert "No capacity applies" in run.out
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(file)
    highs.run()
    optimum = mpdptw("solve", "tiny", "--vehicle-cost", 50, "--json").json["objective"]
    if FORMULATIONS[method].own_families:
        options = "--vehicle-cost", 50, "--method", method, "--cuts", "none", "--json"
        lp_bound = mpdptw("solve", "tiny", *options).json["lp_bound"]
        assert lp_bound - 1e-6 <= highs.getObjectiveValue() <= optimum + 1e-6
        assert "only a lower bound" in run.err
    else:
        assert highs.getObjectiveValue() == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("options", "cause"),
    [("", "--output"), ("--output model.txt", ".lp or .mps"), ("--output no/m.lp", "no folder")],
)
def test_a_bad_output_is_refused(mpdptw, options, cause):
    run = mpdptw("export", "line.txt", *options.split())
    assert run.status == 2
    assert cause in run.err
