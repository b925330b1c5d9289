"""The symbols of the arc formulations, as the app and the manual print and define them.

The start of service is printed as B_i, the letter of Ropke et al. and of Furtado et al., because S
is a set of stops in the cuts. The code and the exported files call it S_i, as Aziez et al. do.
"""

from typing import NamedTuple

from engine.registry.algebra import Glossary, Symbol

define = Glossary(
    N=("N", "the set of all stops, without the depot"),
    depot=(r"0,\ E", "the depot, as the start and as the end of a route"),
    V=("V", "the stops together with $0$ and $E$"),
    A=(
        "A",
        "the arcs from $0$ to a stop, between two stops, and from a stop to $E$, without those "
        "that preprocessing removed",
    ),
    c=(
        "c_{ij}",
        "the distance from $i$ to $j$, plus any fixed cost of a vehicle if the arc leaves $0$",
    ),
    x=("x_{ij}", "1 if a vehicle drives directly from $i$ to $j$, and 0 if not"),
    K=("K", "the set of vehicles, so $|K|$ is their number"),
    R=("R", "the set of requests"),
    request=(r"P_r,\ d_r", "the pickups and the delivery of request $r$"),
    P=("P", "the set of all pickups"),
    request_of=("r(i)", "the request that stop $i$ belongs to"),
    S=(r"S,\ |S|", "a set of nodes, and the number of its nodes"),
    inside=("x(S)", "the sum of $x_{ij}$ over the arcs that have both ends in $S$"),
    # Times
    B=("B_i", "a variable for the time at which service begins at $i$"),
    window=(r"a_i,\ b_i", "the times at which the window of $i$ opens and closes"),
    s=("s_i", "the service time at $i$"),
    t=("t_{ij}", "the travel time from $i$ to $j$"),
    M=(
        "M",
        "the time $b_E$ at which the depot closes, or more if the travel times break the "
        "triangle inequality",
    ),
    M_arc=(
        "M_{ij}",
        r"the constant $\min\{M,\ \max\{0,\ b_i + s_i + t_{ij} - a_j\}\}$",
    ),
    L=("L_r", "the longest time that a load of request $r$ may stay on board"),
    T=("T_i", "a variable that is at most the time at which the route of stop $i$ starts"),
    D=("D", "the longest duration of a route, including the service time at the depot"),
    H=(
        "H",
        r"the latest return: the largest $\min\{b_E,\ b_i + s_i + t_{iE}\}$ over the arcs $(i, E)$",
    ),
    M_duration=(
        r"\bar M_{ij}",
        "the smallest constant with which the bounds of the variables imply the constraint "
        "when $x_{ij} = 0$",
    ),
    # Loads
    Q=("Q", "the capacity of a vehicle"),
    q=("q_i", "the load that is picked up at $i$, which is negative at a delivery"),
    Q_after=("Q_i", "a variable for the load on board after stop $i$"),
    W=("W_i", r"the largest possible load after stop $i$, which is $\min\{Q,\ Q + q_i\}$"),
    q_set=("q(S)", "the sum of $q_i$ over the stops of $S$"),
    path=(r"F,\ |F|", "the arcs of a path, and their number"),
    # Route labels
    v=("v_i", "a variable for the label of the route that visits stop $i$"),
    # Vehicles and clusters
    x_vehicle=("x_{ij}^k", "1 if vehicle $k$ drives directly from $i$ to $j$, and 0 if not"),
    y_vehicle=("y_{rk}", "1 if vehicle $k$ serves request $r$, and 0 if not"),
    R_ordered=("R", "the requests, numbered from 1 in the chosen request order"),
    x_cluster=(
        "x_{ij}^k",
        "1 if the route of cluster $k$ goes directly from $i$ to $j$, and 0 if not",
    ),
    y_cluster=(
        "y_{rk}",
        "1 if request $r$ is in cluster $k$, which is the route whose first request in the "
        "request order is $k$",
    ),
    incompatible=("I", "the pairs of requests that preprocessing found unable to share a route"),
    # One tour
    copies=(
        r"o_0, \dots, o_m",
        "copies of the depot. There are $m$ vehicles, and vehicle $k$ drives from $o_{k-1}$ to "
        "$o_k$",
    ),
    tour_arcs=(
        r"\tilde A",
        "the arcs of $A$ with $o_{k-1}$ for $0$ and $o_k$ for $E$, for every vehicle $k$, and the "
        "arcs $(o_{k-1}, o_k)$ of unused vehicles, which cost nothing",
    ),
    tour_nodes=(r"\tilde V", "the stops together with the copies of the depot"),
    before=("b_{ij}", "1 if node $i$ comes anywhere before node $j$ on the tour"),
    at_copies=(r"x_{0j},\ x_{iE}", "the sums of these arcs over all copies of the depot"),
)


class FlowNotation(NamedTuple):
    """How a model writes the flow on an arc, and the symbols that this needs."""

    symbols: tuple[Symbol, ...]
    by_vehicle: bool = False

    def on(self, arc: str) -> str:
        """Return the flow on an arc in LaTeX. `arc` is a subscript, such as "ij"."""
        return rf"\textstyle\sum_k x_{{{arc}}}^k" if self.by_vehicle else f"x_{{{arc}}}"


PLAIN_FLOW = FlowNotation(define("x"))
VEHICLE_FLOW = FlowNotation(define("x_vehicle"), by_vehicle=True)
CLUSTER_FLOW = FlowNotation(define("x_cluster"), by_vehicle=True)
TOUR_FLOW = FlowNotation(define("x at_copies"))
