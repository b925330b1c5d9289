"""The route formulation: set partitioning over all feasible routes.

`branches` runs column generation and the proof of optimality. It asks a pricer (`pricer`) for the
routes with a small reduced cost: either `labelling` or `set_search`. `integer_search` finds the
best plan among the routes that were enumerated.
"""
