"""What a class asks about a model, other than a run: is this valid, why is that arc gone, what if.

Each question is a function whose last argument is a clock. One that takes long is a generator, and
yields its answer so far as it goes.
"""
