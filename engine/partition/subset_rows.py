"""Subset-row cuts on three requests: at most one route of a plan serves two or more of them."""

import numpy as np
from scipy.sparse import csr_array

from engine.problem.network import Floats, Ints

MIN_VIOLATION = 0.02
MAX_CANDIDATES = 5000
MAX_CUTS_PER_REQUEST = 4
"""The limit for one round. It keeps the cuts of a round from being too much alike."""


def subset_row_coefficients(requests: csr_array, triples: Ints) -> csr_array:
    """Return the matrix whose entry (c, t) is 1 if route c serves two or more of triple t."""
    entries = np.ones(triples.size), triples.ravel(), np.arange(0, triples.size + 1, 3)
    served = requests @ csr_array(entries, shape=(len(triples), requests.shape[1])).T
    served.data //= 2
    served.eliminate_zeros()
    return csr_array(served)


def violated_triples(requests: csr_array, values: Floats) -> Ints:
    """Return the most violated cuts, given the routes that a relaxation uses and their values."""
    is_fractional = values < 1 - 1e-6
    serves = requests[np.flatnonzero(is_fractional)].toarray()
    weighted = serves * values[is_fractional, None]
    both = weighted.T @ serves  # The total value of the routes that serve both of two requests.
    violated = []
    for r in np.flatnonzero(serves.any(axis=0)).tolist():
        all_three = (weighted * serves[:, r, None]).T @ serves
        left_side = both[r, :, None] + both[r] + both - 2 * all_three
        for s, t in np.argwhere(np.triu(left_side > 1 + MIN_VIOLATION, 1)).tolist():
            if r < s:
                violated.append((-left_side[s, t], r, s, t))

    cuts_per_request = np.zeros(requests.shape[1], np.int64)
    chosen = []
    for _, *triple in sorted(violated)[:MAX_CANDIDATES]:
        if cuts_per_request[triple].max() < MAX_CUTS_PER_REQUEST:
            cuts_per_request[triple] += 1
            chosen.append(triple)
    return np.array(chosen, np.int64).reshape(-1, 3)
