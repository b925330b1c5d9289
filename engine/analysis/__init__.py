"""Analyses for teaching, such as whether an inequality is valid or why an arc was removed.

Each analysis is a function whose last argument is a clock. One that takes long is a generator,
which yields its partial result after every step.
"""
