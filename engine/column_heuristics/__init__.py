"""Heuristics on the set partitioning problem: pricing by local search, diving and recombination."""
