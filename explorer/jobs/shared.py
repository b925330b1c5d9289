"""The one pool of a server, which its launcher can start before any page has been asked for."""

import atexit
from functools import cache

from explorer.jobs.limits import Caps, Limits
from explorer.jobs.pool import Pool


@cache
def shared_pool(caps: Caps) -> Pool:
    pool = Pool(Limits(caps=caps))
    atexit.register(pool.close)
    return pool
