"""The second tightening: a stop's window, from the feasible routes of its request alone.

The paper opens some windows later. This form does so for every stop of the request, which is
at least as strong, and closes them sooner by the same argument run backwards.
"""

from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule


def apply(graph: Graph) -> None:
    lone = graph.small_routes.lone
    for request, servable in zip(graph.requests, lone.servable, strict=True):
        for k in request.stops if servable else ():
            alone = f"Even with request {request.name} alone on its route, service cannot start"
            graph.open_later(RULE.name, k, lone.first[k], f"{alone} before {lone.first[k]:g}.")
            graph.close_sooner(RULE.name, k, lone.last[k], f"{alone} after {lone.last[k]:g}.")


RULE = Rule(
    name="request-windows",
    title="Windows from the request",
    explanation="Trims each window to the times that are possible with its request served alone.",
    latex=(
        r"a_k \leftarrow \min_{F \in \mathcal{F}(r)} \mathrm{earliest}_k(F), \quad "
        r"b_k \leftarrow \max_{F \in \mathcal{F}(r)} \mathrm{latest}_k(F)"
    ),
    citation="Aziez et al. (2020), section 5.1.2, second procedure, strengthened",
    correction="It tightens both ends, for every stop of the request.",
    apply=apply,
)
