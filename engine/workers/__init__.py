"""Warm processes to solve in, so that a crash or a hang costs one run and nothing else."""
