"""The second time-window tightening in section 5.1.2 of Aziez et al. (2020), strengthened.

It uses the feasible routes that serve one request alone. The paper raises a_k for some stops. This
version raises it for every stop of the request, which is at least as strong. It also lowers b_k, by
the same argument with time reversed.
"""

from engine.preprocess.arithmetic import time_text
from engine.preprocess.graph import Graph
from engine.preprocess.rule import Rule


def apply(graph: Graph) -> None:
    """Tighten each window to the start times that are possible when its request is served alone."""
    routes = graph.small_routes.singles
    for request, servable in zip(graph.requests, routes.servable, strict=True):
        if not servable:
            continue
        reason = f"Even with request {request.name} alone on its route, service cannot start"
        for k in request.stops:
            a_k, b_k = routes.earliest[k], routes.latest[k]  # Aziez 5.1.2, second procedure
            graph.raise_earliest(RULE.name, k, a_k, f"{reason} before {time_text(a_k)}.")
            graph.lower_latest(RULE.name, k, b_k, f"{reason} after {time_text(b_k)}.")


RULE = Rule(
    name="request-windows",
    title="Windows from the request",
    explanation="Tightens each time window to what is possible when its request is served alone.",
    latex=(
        r"a_k \leftarrow \min_{F \in \mathcal{F}(r)} \mathrm{earliest}_k(F), \quad "
        r"b_k \leftarrow \max_{F \in \mathcal{F}(r)} \mathrm{latest}_k(F)"
    ),
    citation="Aziez et al. (2020), section 5.1.2, second procedure, strengthened",
    correction="Both ends of the window are tightened, for every stop of the request.",
    apply=apply,
)
