"""The geometry of a small instance: the polytope of its plans, and the relaxations around it.

P is the convex hull of the arc vectors of all feasible plans, which `plans.py` lists. With that
list, `strength.py` decides whether an inequality is a facet of P, and `lifting.py` makes it
stronger. Both use exact arithmetic. `shadow.py` projects an LP relaxation onto two axes, so that it
can be drawn.
"""
