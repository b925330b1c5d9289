"""The integer solvers, behind one interface, and the LP relaxation of the cutting-plane loop.

Nothing in this package is specific to routing.
"""
