"""The printed groups cover the built model, and the listed constraints are the model's own."""

import functools
import re

import pytest

from engine import InputError, Settings, read_instance, solve
from engine.analysis.model_listing import model_listing
from engine.analysis.model_reader import split_pattern
from engine.formulations.registry import FORMULATIONS
from engine.methods.prepared import PreparedInstance
from engine.methods.registry import METHODS
from engine.pipeline.configure import configure
from engine.precedence.constraints import build
from engine.runs.events import CutRound
from engine.runtime.clock import Clock
from sample_data import SAMPLES
from tests.tiny import LIMITED, MIXED, tiny_instance

ROOT = {"cuts": "none", "root_only": True, "warm_start": False}
MODELS = [
    *((method, key, "all") for method in FORMULATIONS for key in ("tiny", LIMITED + 3, MIXED)),
    *((method, 114, "big-m") for method in FORMULATIONS),
    *(("dondo", key, "all") for key in ("tiny", "two-depots", "three-depots", "soft-windows")),
    ("dondo", "timed", "none"),
    ("dondo", LIMITED + 3, "all"),
    ("routes", "classroom", "none"),
]
every_model = pytest.mark.parametrize(("method", "key", "rules"), MODELS)


@functools.cache
def configured(method, key, rules):
    instance = read_instance(SAMPLES[key].path) if key in SAMPLES else tiny_instance(key)
    settings, _ = configure(instance, Settings(method=method, preprocess=rules, **ROOT))
    return instance, settings, METHODS[method].algebra(instance, settings)


@pytest.mark.parametrize(("method", "key", "rules"), MODELS[:-1])
@pytest.mark.mostly_slow(one_in=12)
def test_each_constraint_of_the_built_model_is_in_one_printed_group(method, key, rules):
    instance, settings, groups = configured(method, key, rules)
    prepared = PreparedInstance(instance)
    if method == "dondo":
        prepared.preprocess_precedence(settings.preprocess)
        problem = build(prepared.precedence_data).problem
    else:
        prepared.preprocess_graph(settings.preprocess)
        problem = FORMULATIONS[method].build(prepared.model_graph, settings).problem
    patterns = [split_pattern(pattern) for group in groups for pattern in group.constraints]
    names = [re.compile(word + r"_\d+" * len(letters)) for word, letters in patterns]
    for constraint in problem.constraints():
        assert sum(bool(name.fullmatch(constraint.name)) for name in names) == 1, constraint.name
    assert len({group.name for group in groups}) == len(groups)


@every_model
@pytest.mark.mostly_slow(one_in=12)
def test_the_lp_point_satisfies_every_listed_constraint_that_is_in_the_bound(method, key, rules):
    instance, settings, groups = configured(method, key, rules)
    listing, result = model_listing(instance, settings, Clock()), solve(instance, settings)
    assert listing.bound == pytest.approx(result.lp_bound)
    assert listing.flow == next(e for e in result.events if isinstance(e, CutRound)).flow
    listed = 0
    for group in groups:
        for at_stop in listing.groups[group.name].at_stop.values():
            listed += len(at_stop.constraints)
            if group.in_bound != "no":
                assert all(each.slack > -1.1e-3 for each in at_stop.constraints), group.name
    assert listed > len(instance.stops)


@every_model
def test_every_capital_or_greek_letter_of_a_formula_is_defined(method, key, rules):
    def letters(latex):
        plain = re.sub(r"\\text\{[^}]*\}", "", latex)
        found = re.findall(r"\\[a-zA-Z]+|[A-Z]+|[a-z](?=[_^(])", plain)
        greek = {r"\alpha", r"\beta", r"\lambda", r"\mu", r"\tau", r"\omega", r"\Omega", r"\ell"}
        return {word for word in found if not word.startswith("\\") or word in greek}

    for group in configured(method, key, rules)[2]:
        defined = {letter for symbol in group.symbols for letter in letters(symbol.latex)}
        defined |= set(re.findall(r"(\w)_\{ij\} =\{\}", group.latex))  # The formula defines it.
        assert letters(group.latex) <= defined, group.name


def test_a_time_constraint_has_the_numbers_of_the_instance():
    instance, settings, _ = configured("two-index", "tiny", "none")
    listing = model_listing(instance, settings, Clock())
    assert listing.groups["time"].size == 8 * 7 + 2 * 8
    assert listing.groups["time"].at_stop[3].total == 2 * 8
    for constraint in listing.groups["time"].at_stop[3].constraints:
        (later,), (earlier, travel, switch) = constraint.sides
        i, j = switch.arc
        assert (earlier.variable, later.variable) == (f"B_{{{i}}}", f"B_{{{j or 'E'}}}")
        assert travel.weight == pytest.approx(
            instance.locations[i].service + instance.distances[i, j], abs=1e-5
        )
        assert (switch.is_complement, switch.weight) == (True, -instance.locations[0].latest)


def test_a_heuristic_has_no_model_to_list():
    with pytest.raises(InputError, match="no model"):
        model_listing(tiny_instance(0), Settings(method="alns"), Clock())
