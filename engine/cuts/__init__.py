"""Families of valid inequalities, their separation, and the cutting-plane loop.

Notation: x(S) sums the arcs inside S and x(S : T) those from S to T; 0 and E are the depot at the
start and at the end. Cuts are written on arcs, so every formulation takes them, but for the two
families that need further variables.
"""
