"""Kernels that choose the start times of a fixed route: feasible ones, or the cheapest."""
