"""Why one particular cut holds, as plain data in the instance's own stops and time windows.

`explain.explain_cut` gives the argument of a cut. Where that rests on a claim that no feasible
route does something, `route_attempts.try_routes` tests the claim, and finds the best attempt.
"""
