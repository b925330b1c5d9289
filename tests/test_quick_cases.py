"""The quick part of a `mostly_slow` test is a fair sample of its cases."""

from tests.quick_cases import quick_cases

CASES = {
    f"test[{method}-{seed}]": {"method": method, "seed": seed}
    for method in "abcdefg"
    for seed in range(30)
}


def test_the_choice_does_not_follow_the_order_or_a_pattern_of_the_parameters():
    chosen = quick_cases(CASES)
    assert len(chosen) == len(CASES) // 3
    assert chosen == quick_cases(dict(reversed(CASES.items())))
    assert {CASES[test_id]["seed"] % 3 for test_id in chosen} == {0, 1, 2}


def test_every_value_of_a_named_parameter_gets_a_case():
    chosen = quick_cases(CASES, one_in=1000, each=["method"])
    assert sorted(CASES[test_id]["method"] for test_id in chosen) == list("abcdefg")
