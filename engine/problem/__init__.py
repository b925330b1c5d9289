"""Instances, plans, schedules and costs, and the single definition of a feasible plan."""
