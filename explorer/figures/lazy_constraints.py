"""Says in words which lazy constraints a model has, and whether they are in its LP bound."""

from collections.abc import Iterable, Mapping

from engine.registry.algebra import ConstraintGroup, InBound, lazy_titles

_VERBS: Mapping[InBound, str] = {
    "yes": "includes",
    "partly": "partly includes",
    "no": "leaves out",
}


def lazy_summary(groups: Iterable[ConstraintGroup]) -> str:
    """Return a few words for a table cell, next to the number of the other constraints."""
    marks = set(lazy_titles(groups))
    if not marks:
        return "none"
    if marks == {"yes"}:
        return "many, in LP bound"
    return "many, not in LP bound" if marks == {"no"} else "many, partly in LP bound"


def lazy_clause(groups: Iterable[ConstraintGroup]) -> str:
    """Return what completes "The LP bound ...", or nothing if the model has no lazy constraints."""
    titles = lazy_titles(groups)
    parts = []
    for mark, verb in _VERBS.items():
        if mark in titles:
            quoted = " and ".join(f"“{title}”" for title in titles[mark])
            parts.append(f"{verb} {quoted}")
    return ", and ".join(parts)
