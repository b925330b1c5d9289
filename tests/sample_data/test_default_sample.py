"""What makes the default sample fit for a first look. Each figure is a share of the optimum."""

import functools

import numpy as np
import pytest

from engine.formats.instances import read_instance
from engine.formulations.registry import FORMULATIONS
from engine.pipeline.solve import solve
from engine.runs.events import CutRound
from engine.runs.settings import Settings
from sample_data import DEFAULT_SAMPLE, SAMPLES

INSTANCE = read_instance(SAMPLES[DEFAULT_SAMPLE].path)


@functools.cache
def optimum():
    result = solve(INSTANCE)
    assert result.status == "optimal"
    return result.objective


@functools.cache
def relaxation(preprocess, cuts):
    settings = Settings(method="arf", preprocess=preprocess, cuts=cuts, root_only=True)
    result = solve(INSTANCE, settings)
    return [event for event in result.events if isinstance(event, CutRound)][-1]


def bound(preprocess, cuts):
    return relaxation(preprocess, cuts).bound / optimum()


@pytest.mark.parametrize("cuts", ["none", "subtour,successor,predecessor,pairing"])
def test_preprocessing_tightens_the_relaxation(cuts):
    """Fork cuts are left out: their path test already finds the arcs that the rules remove."""
    assert bound("all", cuts) > bound("none", cuts) + 0.005


@pytest.mark.parametrize("preprocess", ["none", "all"])
def test_cuts_tighten_the_relaxation(preprocess):
    assert bound(preprocess, "all") > bound(preprocess, "none") + 0.05


@pytest.mark.parametrize("preprocess", ["none", "all"])
@pytest.mark.parametrize("cuts", ["none", "all"])
def test_the_relaxation_is_visibly_fractional(preprocess, cuts):
    assert sum(0.1 < value < 0.9 for *_, value in relaxation(preprocess, cuts).flow) >= 6


def test_a_small_gap_is_left_for_the_search():
    assert 0.93 < bound("all", "all") < 0.995


@pytest.mark.parametrize("method", FORMULATIONS)
@pytest.mark.mostly_slow(one_in=7)
def test_cbc_proves_the_optimum_with_every_formulation(method):
    result = solve(INSTANCE, Settings(method=method, solver="cbc"))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum()))


def test_no_two_stops_overlap_on_the_map():
    assert np.sort(INSTANCE.distances, axis=1)[:, 1].min() >= 30
