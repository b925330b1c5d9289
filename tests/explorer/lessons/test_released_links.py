"""A link to a step of a released lesson keeps opening the same topic.

Instructors put these links into their own material, so new steps go at the end of a lesson.
"""

import pytest

from explorer.lessons.catalogue import built_in_lesson

RELEASED = {
    "subtours": [
        ("routes", "sample=tiny", "lower bound"),
        ("solve", "cuts=none", "LP relaxation"),
        ("cuts", "cuts=subtour", "first cut"),
        ("cuts", "tab=own", "yourself"),
        ("solve", "curve=rounds", "cutting-plane loop"),
    ],
    "big-m": [
        ("preprocessing", "big-m=5", "switch"),
        ("preprocessing", "big-m=9", "larger M"),
        ("preprocessing", "big-m=1", "smallest M"),
        ("compare", "method:ropke2", "no time variables"),
    ],
    "preprocessing": [
        ("preprocessing", "arc=2,3", "arrives late"),
        ("preprocessing", "tab=windows", "window"),
        ("preprocessing", "tab=pairs", "incompatible"),
        ("preprocessing", "arc=1,7", "short arc"),
        ("compare", "preprocess:none", "LP bound"),
    ],
    "pairing": [
        ("solve", "cuts=subtour", "pickup 3"),
        ("cuts", "clicks=3,1,2,7,9", "|S| - 2"),
        ("cuts", "{1,2,7,8,9,E}", "valid for this set"),
        ("cuts", "family=pairing", "precedence"),
        ("solve", "cuts=subtour,pairing", "optimal"),
    ],
    "lifting": [
        ("cuts", "family=subtour", "tight"),
        ("cuts", "family=successor", "lifting"),
        ("cuts", "x(2,8)", "arc from 2 to 8"),
        ("cuts", "family=d-plus", "coefficient of 2"),
        ("compare", "successor", "share of the gap"),
    ],
    "paths": [
        ("cuts", "clicks=6,3,7", "infeasible"),
        ("cuts", "x(8,5)", "8 → 5 → 6"),
        ("cuts", "family=tournament", "tournament"),
        ("cuts", "cuts=infork", "backbone"),
        ("compare", "cuts:infork", "share of the gap"),
    ],
    "reachability": [
        ("preprocessing", "tab=pairs", "conflict"),
        ("cuts", "family=incompatible-path", "Count the vehicles"),
        ("cuts", "cuts=reachability", "reachability"),
        ("compare", "cuts:reachability", "share of the gap"),
    ],
    "symmetry": [
        ("solve", "solve=1", "three-index"),
        ("search", "method=three-index", "tree"),
        ("compare", "race=1", "representative"),
        ("compare", "request-order:best", "order of the requests"),
    ],
    "routes": [
        ("solve", "method=two-index", "arc model"),
        ("solve", "method=routes", "set partitioning"),
        ("compare", "cuts:all", "Cuts against routes"),
        ("solve", "sample=clustered-50", "number of routes"),
    ],
    "valid": [
        ("cuts", "x({1,2}:{4,5,6,7,8,9,E})", "pickups"),
        ("cuts", "x(6,4)", "both directions"),
        ("cuts", "x(0,6)", "tournament"),
        ("cuts", "x({4,5}:3)", "6 before 3"),
        ("cuts", "x({1,3,4})<=1", "set instead of a path"),
        ("cuts", "family=drop-path", "only this instance"),
    ],
    "precedence": [
        ("solve", "method=two-index", "arc model"),
        ("solve", "method=dondo", "precedence model"),
        ("preprocessing", "preordered-stops", "soft"),
        ("compare", "method:dondo", "side by side"),
        ("routes", "sample=two-depots", "two depots"),
    ],
    "distance-or-time": [
        ("routes", "time-weight=0&", "shortest plan"),
        ("routes", "time-weight=1", "quickest plan"),
        ("routes", "time-weight=0.5", "half"),
    ],
}
"""For each step in turn: its page, a part of its link or its `reveal`, and words of its topic."""


@pytest.mark.parametrize("name", RELEASED)
def test_each_released_step_is_still_in_its_place(name):
    steps = built_in_lesson(name).steps
    for part, (page, parameter, topic) in enumerate(RELEASED[name]):
        step = steps[part]
        assert step.page == page
        assert parameter in f"{step.link}&{step.reveal}"
        assert topic in " ".join(f"{step.title} {step.text} {step.question} {step.answer}".split())
