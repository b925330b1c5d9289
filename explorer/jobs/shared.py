"""The one pool of a server, which its launcher can start before any page has been asked for."""

import atexit
from functools import cache

from engine.pipeline.background_compiler import start_compiler
from explorer.jobs.pool import WorkerPool


@cache
def shared_pool() -> WorkerPool:
    """Return the pool. The first call creates it, and it closes at exit."""
    pool = WorkerPool(compiler=start_compiler())
    atexit.register(pool.close)
    return pool
