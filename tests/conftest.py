import os
from collections import defaultdict
from pathlib import Path

import pytest

from tests.quick_cases import quick_cases


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark most cases of a `mostly_slow` test as slow. The marker's arguments say which stay."""
    cases_of = defaultdict(list)
    for item in items:
        if item.get_closest_marker("mostly_slow"):
            cases_of[item.function].append(item)
    for cases in cases_of.values():
        options = cases[0].get_closest_marker("mostly_slow").kwargs
        quick = quick_cases({item.nodeid: item.callspec.params for item in cases}, **options)
        for item in cases:
            if item.nodeid not in quick:
                item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def benchmarks():
    """The folder of published instances, which is not part of this repository."""
    folder = os.environ.get("MPDPTW_BENCHMARKS")
    if not folder:
        pytest.skip("MPDPTW_BENCHMARKS is not set, so the published instances are not available")
    return Path(folder)
