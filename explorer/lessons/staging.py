"""A step of a lesson, ready to show: its scenes, and its words with their numbers."""

from dataclasses import dataclass

from explorer.lessons.claims import OWN_START, Claim, Fact, Value, fill_in, written
from explorer.lessons.lesson import Lesson, Step
from explorer.scenes.facts import run_facts
from explorer.scenes.registry import scene_of
from explorer.scenes.scene import Context, Scene
from explorer.state.address import Link
from explorer.state.lab import Lab
from explorer.state.replay import Replay
from explorer.state.sources import DataFolder
from explorer.state.view import View


@dataclass(frozen=True)
class Script:
    text: str
    question: str
    answer: str
    doubts: tuple[str, ...]
    """What the lesson says, and the engine does not bear out."""


class Stage:
    """Good for one drawing: it remembers what it has worked out, finished or not."""

    def __init__(self, lesson: Lesson, lab: Lab, folder: DataFolder) -> None:
        self._lesson, self._lab, self._folder = lesson, lab, folder
        self._contexts: dict[tuple[str, str], Context] = {}
        self._scenes: dict[tuple[str, str], Scene] = {}

    def link(self, step: Step, *, revealed: bool) -> Link:
        return step.opened(self._folder, revealed=revealed)

    def scene(self, step: Step, *, revealed: bool, view: View | None = None) -> Scene:
        """`view` replaces the link's, once the reader has used the scene's controls."""
        context, key = self._context(step, revealed), _key(step, revealed)
        if view is not None and view != context.view:
            return scene_of(step.page, context._replace(view=view))
        if key not in self._scenes:
            self._scenes[key] = scene_of(step.page, context)
        return self._scenes[key]

    def script(self, step: Step, *, revealed: bool) -> Script:
        """What a step expects may rest on its answer, so it is checked once that is shown."""
        missing: list[Fact] = []

        def look_up(fact: Fact, after: bool = True) -> Value | None:
            value = self._value(step, fact, after)
            missing.extend([fact] * (value is None))
            return value

        text, question = (
            fill_in(t, lambda f: look_up(f, False)) for t in (step.text, step.question)
        )
        answer = fill_in(step.answer, look_up) if revealed else ""
        doubts = []
        for words in step.expect if revealed or not step.answer else ():
            if (claim := Claim.parse(words)).holds(look_up) is False:
                found = " and ".join(f"{fact} is {written(look_up(fact))}" for fact in claim.facts)
                doubts.append(f"This step expects {words}, but {found}.")
        for fact in () if self._lab.is_busy else dict.fromkeys(missing):
            doubts.append(f"The run of this step gives no number called {fact}.")
        return Script(text, question, answer, tuple(doubts))

    def _value(self, step: Step, fact: Fact, after: bool) -> Value | None:
        if fact.step == OWN_START:
            after = False
        elif fact.step:
            step, after = next(s for s in self._lesson.steps if s.name == fact.step), True
        context = self._context(step, after)
        of_run = run_facts(context.choices.instance, context.runs)
        if fact.name in of_run:
            return None if context.runs.root.active else of_run[fact.name]
        return self.scene(step, revealed=after).facts.get(fact.name)

    def _context(self, step: Step, revealed: bool) -> Context:
        if (key := _key(step, revealed)) not in self._contexts:
            link = self.link(step, revealed=revealed)
            saved = link.choices.saved_run
            runs = (
                Replay(saved).runs() if saved else self._lab.runs(link.choices, search=link.solve)
            )
            self._contexts[key] = Context(link.choices, link.view, runs, self._lab)
        return self._contexts[key]


def _key(step: Step, revealed: bool) -> tuple[str, str]:
    return step.link, step.reveal * revealed
