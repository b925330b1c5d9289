"""An instance together with the data that a run derives from it. Each part is built only once."""

from collections.abc import Collection
from functools import cached_property

from engine.general_alns.data import GeneralProblem, general_problem
from engine.precedence.data import PrecedenceData
from engine.precedence.rules import PrecedencePreprocessor
from engine.preprocess.graph import Graph
from engine.preprocess.preprocessor import Preprocessor
from engine.preprocess.unservable import unservable_requests
from engine.problem.features import ARC_FEATURES
from engine.problem.instance import Instance
from engine.problem.triangle import find_triangle_violation
from engine.runs.events import RuleEffect
from engine.runtime.clock import Clock
from engine.transform.graphs import build_graph


class PreparedInstance:
    """The size check, the unservable check, the warm start and the method all share this object.

    A part is built when it is first used, so a method pays only for what it needs. Building a part
    can raise `Interrupted`.
    """

    def __init__(self, instance: Instance, clock: Clock | None = None, *, as_pdptw: bool = False):
        self.instance = instance
        self.clock = clock or Clock()
        self.as_pdptw = as_pdptw
        self._preprocessor: Preprocessor | None = None
        self._precedence_preprocessor: PrecedencePreprocessor | None = None

    @cached_property
    def graph(self) -> Graph:
        """The graph of the instance. Its `original_net` is the network that no rule changes."""
        return build_graph(self.instance, self.clock)

    @cached_property
    def model_graph(self) -> Graph:
        """The graph that a model is built on: `graph`, or that of the transformed PDPTW."""
        if self.as_pdptw:
            return build_graph(self.instance, self.clock, as_pdptw=True)
        return self.graph

    @cached_property
    def precedence_data(self) -> PrecedenceData:
        """The data that the precedence model is built on."""
        return PrecedenceData(self.instance, self.clock)

    @cached_property
    def general_problem(self) -> GeneralProblem:
        """The arrays for the ALNS of the general problem."""
        return general_problem(self.instance, self.clock)

    @cached_property
    def triangle_violation(self) -> tuple[int, int, int] | None:
        """Three locations that break the triangle inequality, or None if it holds."""
        return find_triangle_violation(self.instance, self.clock)

    @cached_property
    def unservable(self) -> list[str]:
        """One sentence for each request that no vehicle can serve."""
        if self.instance.features <= ARC_FEATURES:
            return unservable_requests(self.instance, self.graph)
        return unservable_requests(self.instance)

    def preprocess_graph(self, rules: Collection[str]) -> tuple[RuleEffect, ...]:
        """Apply the rules to `model_graph`, and return what each rule did.

        Every call must name the same rules. A later call only finishes what is left to do.
        """
        if self._preprocessor is None:
            self._preprocessor = Preprocessor(self.model_graph, rules)
        return self._preprocessor.run()

    def preprocess_precedence(self, rules: Collection[str]) -> tuple[RuleEffect, ...]:
        """Do the same as `preprocess_graph`, for `precedence_data` and its rules."""
        if self._precedence_preprocessor is None:
            self._precedence_preprocessor = PrecedencePreprocessor(self.precedence_data, rules)
        return self._precedence_preprocessor.run()
