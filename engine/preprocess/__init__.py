"""Preprocessing rules, which remove arcs and tighten time windows, and record their reasons.

No rule removes a feasible plan. The formulas use the notation of Aziez et al. (2020): [a_i, b_i] is
the time window of node i, s_i its service time, and t_ij the travel time. In the code, `tau[i, j]`
is s_i + t_ij.
"""
