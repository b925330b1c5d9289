"""Seeded instances of every kind, each built around a feasible plan."""
