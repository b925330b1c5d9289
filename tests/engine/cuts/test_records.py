"""What a run records of its cuts, so that the app can show them round by round."""

from itertools import pairwise

import pytest

from engine import CutRound, Settings, read_instance, solve
from sample_data import SAMPLES
from tests.tiny import optimum

ROOT = Settings(preprocess="precedence-arcs", cuts="all", root_only=True, warm_start=False)


def rounds_of(sample, **changes):
    result = solve(read_instance(SAMPLES[sample].path), ROOT.replace(**changes))
    return [event for event in result.events if isinstance(event, CutRound)]


@pytest.mark.parametrize(
    ("sample", "changes"),
    [
        ("classroom", {"method": "two-index"}),
        ("classroom", {"method": "arf", "cuts": "lone-request,start-time,d-plus"}),
        ("capacitated-20", {"method": "ropke1"}),
        ("tiny", {"method": "three-index", "as_pdptw": True}),
    ],
)
def test_the_terms_of_a_cut_come_from_the_previous_point_and_add_up_to_its_value(sample, changes):
    rounds = rounds_of(sample, **changes)
    assert len(rounds) > 1
    for before, after in pairwise(rounds):
        flow = {(i, j): value for i, j, value in before.flow}
        for cut in after.cuts:
            total = sum(term.weight * term.value for term in cut.terms)
            rounding = 1e-6 * sum(abs(term.weight) for term in cut.terms) + 1e-5
            assert total == pytest.approx(cut.value, abs=rounding)
            assert cut.value > cut.limit
            for letter, arc, _, value in cut.terms:
                if letter == "x" and len(arc) == 2 and arc[0] != arc[1]:
                    assert value == pytest.approx(flow[arc], abs=2e-6)


def test_a_forks_prongs_and_backbone_are_all_of_its_arcs():
    cuts = [
        cut
        for each in rounds_of("tiny", method="two-index", cuts="infork,outfork")
        for cut in each.cuts
    ]
    assert {cut.family for cut in cuts} == {"infork", "outfork"}
    for cut in cuts:
        drawn = {*cut.witness.prongs, *pairwise(cut.witness.path)}
        assert {term.indices for term in cut.terms} <= drawn


def test_single_cuts_are_added_one_per_round_and_reach_the_bound_of_exact_separation():
    batched, single = (
        rounds_of("tiny", method="two-index", cuts="subtour,pairing", single_cuts=on)
        for on in (False, True)
    )
    assert {len(each.cuts) for each in single[1:]} == {1}
    assert max(len(each.cuts) for each in batched) > 1
    assert single[-1].bound == pytest.approx(batched[-1].bound, rel=1e-3)
    assert single[-1].bound <= optimum(read_instance(SAMPLES["tiny"].path))
