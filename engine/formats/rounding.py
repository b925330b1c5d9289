"""Reading a benchmark file with its distances rounded as in the literature, or as the user asks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from engine.errors import InputError
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import Conventions, LineFormat
from engine.formats.matrix_text import as_matrix
from engine.formats.read_options import ROUNDINGS
from engine.formats.sizes import MAX_STOPS_WITH_MATRIX
from engine.formats.text import Line
from engine.problem.features import Feature
from engine.problem.network import Floats

_NOISE = 1e-9
"""A computed distance of 4.999999999999999 is 5, and must not be rounded down to 4."""
_RULES: dict[str, tuple[str, Callable[[Floats], Floats] | None]] = {
    "none": ("not rounded", None),
    # TSPLIB rounds a half up, where NumPy would round it to an even number.
    "nearest": ("rounded to the nearest whole number", lambda d: np.floor(d + 0.5 + _NOISE)),
    "one-decimal": ("rounded down to one decimal", lambda d: np.floor(10 * d + _NOISE) / 10),
    "down": ("rounded down to a whole number", lambda d: np.floor(d + _NOISE)),
    "up": ("rounded up to a whole number", lambda d: np.abs(np.ceil(d - _NOISE))),
}
_NEEDS_TRIANGLES = (
    "Rounding often breaks the triangle inequality, which the exact method for this problem needs. "
    "With --rounding none it always holds."
)


def read_benchmark(
    format: LineFormat, lines: Sequence[Line], name: str, rounding: str | None
) -> InstanceFile:
    """Read the lines of the file called `name`. Rounded distances become the instance's matrix.

    With a `rounding` of None, the conventions of the format decide.
    """
    instance = format.parse(lines, PurePath(name).stem)
    usual = format.conventions(lines, instance) if format.conventions else Conventions()
    if rounding and instance.matrix is not None:
        raise cannot_round(f"{name} has a matrix")
    if usual.doubt and not rounding:
        raise InputError(f"{name}: {usual.doubt}. Choose with --rounding {'|'.join(ROUNDINGS)}.")
    words, rule = _RULES[rounding or usual.rounding]
    notes = usual.notes
    if rounding:
        notes += (f"Distances are {words}, as --rounding {rounding} asks.",)
    elif usual.reason:
        notes += (f"Distances are {words} (--rounding {usual.rounding}), {usual.reason}.",)
    if rule:
        if len(instance.stops) > MAX_STOPS_WITH_MATRIX:
            raise InputError(
                f"{name} has more than {MAX_STOPS_WITH_MATRIX:,} stops, the most whose distances "
                "can be rounded. Read it with --rounding none."
            )
        if Feature.DEPOT_CARGO in instance.features:
            notes += (_NEEDS_TRIANGLES,)
        instance = replace(instance, matrix=as_matrix(rule(instance.distances)))
    return InstanceFile(instance, format, notes=notes)


def cannot_round(cause: str) -> InputError:
    """Return the refusal of `--rounding`. `cause` is the start of its sentence."""
    return InputError(
        f"{cause}, so --rounding does not apply. It rounds only the Euclidean distances of a "
        "benchmark file. Leave the option out."
    )
