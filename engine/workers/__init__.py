"""Reusable worker processes to solve in, so that a crash or a hang costs only one run."""
