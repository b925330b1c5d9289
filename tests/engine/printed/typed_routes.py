"""The printed formulas of the route formulation, typed in over an enumeration of all routes."""

from tests.engine.printed.typed_lp import TypedModel, formula, total
from tests.tiny import feasible_routes


class TypedRouteModel(TypedModel):
    def __init__(self, instance):
        super().__init__()
        self.instance, self.c = instance, dict(feasible_routes(instance))
        self.chosen = {F: self.variable(F) for F in self.c}

    @formula(r"\min \sum_{F \in \Omega} c_F \lambda_F")
    def cost(self, latex):
        self.objective = total(self.c[F] * self.chosen[F] for F in self.c)

    @formula(r"\sum_{F \ni r} \lambda_F = 1 \quad r \in R")
    def partition(self, latex):
        for request in self.instance.requests:
            self.equal(total(self.chosen[F] for F in self.c if request.stops[0] in F), 1)

    @formula(r"1 \le \sum_{F \in \Omega} \lambda_F \le |K|")
    def fleet(self, latex):
        self.at_most(1, total(self.chosen.values()))
        self.at_most(total(self.chosen.values()), self.instance.vehicles)

    @formula(r"\lambda_F \in \{0, 1\}")
    def relaxed_binaries(self, latex):
        for variable in self.chosen.values():
            self.bound(variable, 0, 1)
