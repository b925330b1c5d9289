"""Prepares the steps of a lesson for display: their scenes, and their texts with the numbers."""

from dataclasses import dataclass

from explorer.lessons.claims import BEFORE_ANSWER, Claim, Fact, Value, fill_in, format_fact
from explorer.lessons.lesson import Lesson, Step
from explorer.lessons.stop_facts import stop_fact
from explorer.scenes.facts import run_facts
from explorer.scenes.registry import scene_of
from explorer.scenes.scene import Context, Scene
from explorer.state.address import Link
from explorer.state.replay import Replay
from explorer.state.result_source import ResultSource
from explorer.state.sources import DataFolder
from explorer.state.view import View


@dataclass(frozen=True)
class StepText:
    """The texts of a step as Markdown, with the quoted facts filled in."""

    text: str
    question: str
    answer: str
    failed_claims: tuple[str, ...]
    """Warnings about claims that the engine does not confirm, and facts that it does not give."""


class PreparedStep:
    """Builds the scenes and texts of a lesson's steps.

    It caches results even if their runs have not finished, so use a new one for each redraw.
    """

    def __init__(self, lesson: Lesson, result_source: ResultSource, folder: DataFolder) -> None:
        self._lesson = lesson
        self._result_source = result_source
        self._folder = folder
        self._contexts: dict[tuple[str, str], Context] = {}
        self._scenes: dict[tuple[str, str], Scene] = {}

    def link(self, step: Step, *, revealed: bool) -> Link:
        """Return the link of a step, before or after its answer is revealed."""
        return step.opened(self._folder, revealed=revealed)

    def scene(self, step: Step, *, revealed: bool, view: View | None = None) -> Scene:
        """Return the scene of a step.

        `view` replaces the link's view once the reader has used the scene's controls.
        """
        context = self._context(step, revealed)
        key = _key(step, revealed)
        if view is not None and view != context.view:
            return scene_of(step.page, context._replace(view=view))
        if key not in self._scenes:
            self._scenes[key] = scene_of(step.page, context)
        return self._scenes[key]

    def script(self, step: Step, *, revealed: bool) -> StepText:
        """Return the texts of a step.

        A claim may depend on the answer, so the claims are checked only once that is revealed.
        """
        missing: list[Fact] = []

        def look_up(fact: Fact, after: bool = True) -> Value | None:
            value = self._value(step, fact, after)
            if value is None:
                missing.append(fact)
            return value

        def look_up_before(fact: Fact) -> Value | None:
            return look_up(fact, after=False)

        text = fill_in(step.text, look_up_before)
        question = fill_in(step.question, look_up_before)
        answer = fill_in(step.answer, look_up) if revealed else ""
        failed_claims = []
        if revealed or not step.answer:
            for expected in step.expect:
                claim = Claim.parse(expected)
                if claim.holds(look_up) is False:
                    found = " and ".join(f"{f} is {format_fact(look_up(f))}" for f in claim.facts)
                    failed_claims.append(f"This step expects {expected}, but {found}.")
        if not self._result_source.is_busy:
            for fact in dict.fromkeys(missing):
                failed_claims.append(f"The run of this step gives no number called {fact}.")
        return StepText(text, question, answer, tuple(failed_claims))

    def _value(self, step: Step, fact: Fact, after: bool) -> Value | None:
        """Return the value of a fact, or None if it is not known.

        `after` says whether to take it from after the answer is revealed.
        """
        if fact.step == BEFORE_ANSWER:
            after = False
        elif fact.step:
            step = next(s for s in self._lesson.steps if s.name == fact.step)
            after = True
        context = self._context(step, after)
        of_run = run_facts(context.choices.instance, context.runs)
        if fact.name in of_run:
            return None if context.runs.root.active else of_run[fact.name]
        if (of_stop := stop_fact(fact.name, context.choices.instance, context.runs)) is not None:
            return of_stop
        return self.scene(step, revealed=after).facts.get(fact.name)

    def _context(self, step: Step, revealed: bool) -> Context:
        key = _key(step, revealed)
        if key not in self._contexts:
            link = self.link(step, revealed=revealed)
            saved = link.choices.saved_run
            runs = (
                Replay(saved).runs()
                if saved
                else self._result_source.runs(link.choices, search=link.solve)
            )
            self._contexts[key] = Context(link.choices, link.view, runs, self._result_source)
        return self._contexts[key]


def _key(step: Step, revealed: bool) -> tuple[str, str]:
    return step.link, step.reveal if revealed else ""
