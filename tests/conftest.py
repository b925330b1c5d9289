import os
from collections import Counter
from pathlib import Path

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a test that is `mostly_slow`, every third case is in the quick part."""
    seen = Counter()
    for item in items:
        if item.get_closest_marker("mostly_slow"):
            if seen[item.function] % 3:
                item.add_marker(pytest.mark.slow)
            seen[item.function] += 1


@pytest.fixture(scope="session")
def benchmarks():
    """The folder of published instances, which is not part of this repository."""
    folder = os.environ.get("MPDPTW_BENCHMARKS")
    if not folder:
        pytest.skip("MPDPTW_BENCHMARKS is not set, so the published instances are not available")
    return Path(folder)
