"""Choose which cases of a parametrised test belong to the quick part of the suite."""

import hashlib
import math
from collections import defaultdict


def stable_hash(text):
    """Python's own `hash` of a string differs between processes."""
    return hashlib.sha256(text.encode()).digest()


def quick_cases(cases, one_in=3, each=()):
    """Return the ids of the quick cases. `cases` maps each test id to its parameters.

    The cases with the lowest hashes are taken. Their positions play no part, since a regular step
    could coincide with a pattern in the parameters. Every value of the parameters that `each`
    names gets at least one case.
    """
    groups = defaultdict(list)
    for test_id, parameters in cases.items():
        groups[tuple(repr(parameters[name]) for name in each)].append(test_id)
    chosen = set()
    for test_ids in groups.values():
        chosen.update(sorted(test_ids, key=stable_hash)[: math.ceil(len(test_ids) / one_in)])
    return chosen
