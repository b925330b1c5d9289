"""The one pool of a server, which its launcher can start before any page has been asked for."""

import atexit
from functools import cache

from explorer.jobs.limits import ServerLimits, VisitorLimits
from explorer.jobs.pool import WorkerPool


@cache
def shared_pool(visitor_limits: VisitorLimits) -> WorkerPool:
    """Return the pool for these limits. The first call creates it, and it closes at exit."""
    pool = WorkerPool(ServerLimits(visitor_limits=visitor_limits))
    atexit.register(pool.close)
    return pool
