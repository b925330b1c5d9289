"""The steps in which the stepper shows the cutting-plane loop."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.runs.events import CutRound


class LoopStep(NamedTuple):
    """One step through the loop: a cut of a round, or the point after that round."""

    round: int
    cut: int | None
    """The index of the cut in its round, or None for the point after the round."""


def loop_steps(rounds: Sequence[CutRound]) -> list[LoopStep]:
    """Return the steps in order. Round 0 is the relaxation before any cut, and has one step."""
    steps = []
    for number, cut_round in enumerate(rounds):
        if number > 0:
            steps += [LoopStep(number, cut) for cut in range(len(cut_round.cuts))]
        steps.append(LoopStep(number, None))
    return steps
