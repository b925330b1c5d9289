"""The formulas of the precedence model, for the app and the manual."""

from collections.abc import Collection

from engine.precedence import elimination, symmetry, tour_bounds
from engine.precedence.symbols import define
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.registry.algebra import ConstraintGroup
from engine.runs.settings import Settings

_PAIR_SWITCH = r"M(1 - S_{ij}) - M(1 - W_{rr'})"
_VEHICLE_SWITCH = r"M(1 - Y_{rv}) \quad i \in I_r"


def algebra(instance: Instance, settings: Settings) -> tuple[ConstraintGroup, ...]:
    """Return the formulas that apply to this instance with these settings."""
    rules = settings.preprocess or ()
    return (
        _objective(instance),
        *_assignment(rules),
        *_costs(rules),
        *_times(),
        *_ends(instance),
        *_time_limits(instance),
        *_loads(instance),
        _known_orders(rules),
        ConstraintGroup(
            name="binary",
            title="Binary variables",
            latex=r"X_{vp}, Y_{rv}, W_{rr'}, S_{ij} \in \{0, 1\}",
            meaning="Each of these decisions is either yes or no.",
            symbols=define("X Y W S"),
            in_bound="relaxed",
            bounds=("X", "Y", "W", "S"),
        ),
    )


def _objective(instance: Instance) -> ConstraintGroup:
    latex = r"\min \sum_v \big(w_d\, OC_v + cf_v \textstyle\sum_p X_{vp}"
    symbols = define("OC distance_weight fixed X")
    if instance.weights.time > 0:
        latex += r" + \mu (OT_v - D_v)"
        symbols += define("time_weight D")
    if Feature.OVERTIME in instance.features:
        latex += r" + \tau\, OD_v"
        symbols += define("overtime_price OD")
    latex += r"\big)"
    if Feature.SOFT_WINDOWS in instance.features:
        latex += r" + \sum_i (\lambda E_i + \omega B_i)"
        symbols += define("window_prices E")
    return ConstraintGroup(
        name="objective",
        equation="(19)",
        title="Total cost",
        latex=latex,
        meaning="Minimise the sum of the costs of all vehicles.",
        symbols=symbols,
    )


def _assignment(rules: Collection[str]) -> list[ConstraintGroup]:
    groups = [
        ConstraintGroup(
            name="depot",
            equation="(1)",
            title="At most one depot per vehicle",
            latex=r"\sum_p X_{vp} \le 1",
            meaning="A vehicle starts from one of its depots, or is not used.",
            symbols=define("X"),
            constraints=("one_depot_k",),
        ),
        ConstraintGroup(
            name="assignment",
            equation="(2)",
            title="One vehicle per request",
            latex=r"\sum_v Y_{rv} = 1",
            meaning="Exactly one vehicle serves each request.",
            symbols=define("Y"),
            constraints=("one_vehicle_r",),
        ),
        ConstraintGroup(
            name="used",
            equation="(3')",
            title="A used vehicle has a depot",
            latex=r"Y_{rv} \le \sum_p X_{vp}",
            meaning=(
                "A vehicle that serves a request is used. If the request is tied to a depot, the "
                "sum has only that depot."
            ),
            symbols=define("Y X"),
            constraints=("available_r_k",),
        ),
        ConstraintGroup(
            name="together",
            title="Two requests on one vehicle",
            latex=r"W_{rr'} \ge Y_{rv} + Y_{r'v} - 1, \quad W_{rr} = \sum_v Y_{rv}",
            meaning=(
                "If one vehicle serves two requests, their variable $W$ is 1. Here $v$ runs over "
                "the vehicles of the variable's class."
            ),
            symbols=define("W Y"),
            constraints=("together_r_s_k",),
        ),
    ]
    if elimination.INCOMPATIBLE.name in rules:
        is_strengthened = tour_bounds.RULE.name in rules
        groups.append(
            ConstraintGroup(
                name="incompatible",
                equation="(23)",
                title="Incompatible requests",
                latex=r"Y_{rv} + Y_{r'v} \le " + (r"\sum_p X_{vp}" if is_strengthened else "1"),
                meaning=(
                    "A vehicle does not serve two requests $r$ and $r'$ if it can visit two of "
                    "their stops in neither order."
                ),
                symbols=define("Y X" if is_strengthened else "Y"),
                constraints=("apart_r_s_k",),
            )
        )
    if symmetry.RULE.name in rules:
        groups.append(_VEHICLE_ORDER)
    return groups


_VEHICLE_ORDER = ConstraintGroup(
    name="vehicle-order",
    title="Vehicle order",
    latex=(
        r"\begin{aligned} Y_{rv} &= 0 && r < v \\"
        r" Y_{rv} &\le \textstyle\sum_{r' < r} Y_{r',v-1} && v > 1, \text{ limited fleet} \\"
        r" \textstyle\sum_p X_{vp} &\le Y_{vv} && \text{a vehicle for each request} \end{aligned}"
    ),
    meaning=(
        "Identical vehicles are used in the order of their first requests. Here the vehicles of "
        "one type are numbered from 1, and so are the requests, in the order that the rule "
        "chooses. With a vehicle for each request, $Y_{rv}$ is also 0 if $r$ is incompatible with "
        "request $v$."
    ),
    symbols=define("Y X"),
    constraints=("vehicle_order_k", "vehicle_order_r_k"),
)


def _costs(rules: Collection[str]) -> list[ConstraintGroup]:
    groups = [
        ConstraintGroup(
            name="first-cost",
            equation="(4)",
            title="Cost from the depot",
            latex=r"C_i \ge c^v_{pi} (X_{vp} + Y_{rv} - 1) \quad i \in I_r",
            meaning="Reaching a stop costs at least the direct drive from its vehicle's depot.",
            symbols=define("C c X Y stops"),
            constraints=("first_cost_i_k_k",),
        ),
        ConstraintGroup(
            name="cost",
            equation="(5)",
            title="Cost between two stops",
            latex=rf"C_j \ge C_i + c^v_{{ij}} - {_PAIR_SWITCH}",
            meaning="If $j$ is after $i$ on one tour, it costs at least the direct drive more.",
            symbols=define("C c M S W"),
            constraints=("cost_i_j", "cost_i_j_k"),
        ),
        ConstraintGroup(
            name="tour-cost",
            equation="(6)",
            title="Cost of a tour",
            latex=rf"OC_v \ge C_i + \sum_p c^v_{{ip}} X_{{vp}} - {_VEHICLE_SWITCH}",
            meaning="A tour costs at least as much as reaching any of its stops and driving back.",
            symbols=define("OC C c X M Y stops"),
            constraints=("tour_cost_i_k",),
        ),
        ConstraintGroup(
            name="cost-range",
            title="Ranges of the costs",
            latex=r"0 \le C_i \le \bar C_i, \quad 0 \le OC_v \le \max_p \bar C_p",
            meaning="These bounds decide the size of $M$. The depots $p$ are those of vehicle $v$.",
            symbols=define("C OC max_cost M"),
            bounds=("C", "OC"),
        ),
    ]
    if tour_bounds.RULE.name in rules:
        groups.append(_TOUR_BOUNDS)
    return groups


_TOUR_BOUNDS = ConstraintGroup(
    name="tour-bounds",
    title="Tour bounds",
    latex=r"OC_v \ge c^v(r)\, Y_{rv}; \quad " + tour_bounds.RULE.latex,
    meaning=(
        "A tour costs at least the shortest tour through one or two of its requests. If there is "
        "no such tour, the factor of its cost must be at most 0. If the vehicle order gives a "
        "vehicle its own request, only that request is used as $r$. Any other vehicle gets the "
        f"second constraint only if it may serve at most {tour_bounds.MAX_REQUESTS_FOR_PAIRS} "
        "requests."
    ),
    symbols=define("OC tours Y X"),
    constraints=("tour_bound_r_k", "tour_bound_r_s_k"),
)


def _times() -> list[ConstraintGroup]:
    return [
        ConstraintGroup(
            name="first-time",
            equation="(7)",
            title="Time from the depot",
            latex=rf"T_i \ge D_v + \sum_p t^v_{{pi}} X_{{vp}} - {_VEHICLE_SWITCH}",
            meaning="Service begins only after the vehicle has left its depot and driven there.",
            symbols=define("T D t X M Y stops"),
            constraints=("first_time_i_k",),
        ),
        ConstraintGroup(
            name="time",
            equation="(8)",
            title="MTZ time constraints",
            latex=rf"T_j \ge T_i + s_i + t^v_{{ij}} - {_PAIR_SWITCH}",
            meaning=(
                "If $j$ is after $i$ on one tour, service at $j$ begins after the service at $i$ "
                "and the direct drive."
            ),
            symbols=define("T s t M S W"),
            constraints=("time_i_j", "time_i_j_k"),
        ),
        ConstraintGroup(
            name="return",
            equation="(9)",
            title="Return to the depot",
            latex=rf"OT_v \ge T_i + s_i + \sum_p t^v_{{ip}} X_{{vp}} - {_VEHICLE_SWITCH}",
            meaning="A vehicle returns only after it has served each stop and driven back.",
            symbols=define("D T s t X M Y stops"),
            constraints=("tour_time_i_k",),
        ),
        ConstraintGroup(
            name="depot-hours",
            title="Opening hours of the depot",
            latex=(
                r"\sum_p (a_p + s_p) X_{vp} \le D_v \le OT_v \le \sum_p b_p X_{vp},"
                r" \quad 0 \le D_v, OT_v \le H"
            ),
            meaning=(
                "A vehicle leaves and returns while its depot is open. The first inequality is an "
                "equation if the vehicle must leave at once, or if no limit or price on time "
                "can make a later start useful."
            ),
            symbols=define("D X window s horizon"),
            constraints=("leaves_k", "closes_k", "duration_k"),
            bounds=("D", "OT"),
        ),
    ]


def _ends(instance: Instance) -> list[ConstraintGroup]:
    """Return how (6), (9) and the depot's hours change for the tours that do not return."""
    groups = []
    if Feature.OPEN_ROUTES in instance.features:
        groups.append(
            ConstraintGroup(
                name="open-tours",
                title="Tours that end at their last stop",
                latex=r"c^v_{ip} = t^v_{ip} = 0",
                meaning=(
                    "Such a vehicle $v$ does not drive back to its depot $p$, in (6) and (9). Its "
                    "last service must still end before the depot closes."
                ),
                symbols=define("c t"),
            )
        )
    if Feature.END_POINT in instance.features:
        groups.append(
            ConstraintGroup(
                name="end-point",
                title="Tours with an end point",
                latex=r"D_v \le \sum_p (b_p + s_p) X_{vp}, \quad OT_v \ge a_e \sum_p X_{vp}",
                meaning=(
                    "Such a vehicle $v$ leaves while its depot is open, and waits if it is early "
                    "at its end point $e$. In (6), in (9) and in the upper limits of $OT_v$ and "
                    "$OC_v$, the end point takes the place of the depot."
                ),
                symbols=define("D X window s"),
                constraints=("leaves_by_k", "end_opens_k"),
            )
        )
    return groups


def _time_limits(instance: Instance) -> list[ConstraintGroup]:
    groups = [_SOFT_WINDOWS if Feature.SOFT_WINDOWS in instance.features else _HARD_WINDOWS]
    if Feature.ROUTE_DURATION in instance.features:
        latex = r"OT_v - D_v \le t_v^{\max}"
        meaning = "A tour takes no longer than its limit."
        symbols = define("D max_duration")
        if Feature.OVERTIME in instance.features:
            latex += r" + OD_v, \quad OD_v \ge 0"
            meaning = "What a tour takes beyond its limit is overtime."
            symbols += define("OD")
        groups.append(
            ConstraintGroup(
                name="duration",
                equation="(12)",
                title="Route duration",
                latex=latex,
                meaning=meaning,
                symbols=symbols,
                constraints=("limit_OD_k",),
                bounds=("OD",),
            )
        )
    if Feature.RIDE_LIMITS in instance.features:
        groups.append(_RIDES)
    return groups


_HARD_WINDOWS = ConstraintGroup(
    name="windows",
    equation="(10), (11)",
    title="Time windows",
    latex=r"a_i \le T_i \le b_i",
    meaning=(
        "Service begins within the time window. The model uses the windows as preprocessing "
        "leaves them, and keeps them within the hours of the depots."
    ),
    symbols=define("T window"),
    bounds=("T",),
)

_SOFT_WINDOWS = ConstraintGroup(
    name="windows",
    equation="(10), (11)",
    title="Earliness and lateness",
    latex=(
        r"E_i \ge a_i - T_i, \quad B_i \ge T_i - b_i, \quad E_i, B_i \ge 0,"
        r" \quad \bar a_i \le T_i \le \bar b_i"
    ),
    meaning="Service may begin outside the time window, but the difference has a price.",
    symbols=define("E T window hard_window"),
    constraints=("limit_E_i", "limit_B_i"),
    bounds=("T", "E", "B"),
)

_RIDES = ConstraintGroup(
    name="rides",
    title="Ride limits",
    latex=r"T_j - T_i - s_i \le \ell_r \quad i \in I_r^+,\ j \in I_r^-",
    meaning="A load does not stay on board for longer than its limit.",
    symbols=define("T s ride sides"),
    constraints=("ride_i_j",),
)


def _loads(instance: Instance) -> list[ConstraintGroup]:
    if Feature.CAPACITY not in instance.features:
        return []
    return [
        ConstraintGroup(
            name="capacity",
            equation="(13)",
            title="Load on board",
            latex=(
                r"L_i - U_i \le \sum_v q_v Y_{rv} \quad i \in I_r^+;"
                r" \quad L_i - U_i \ge 0 \quad i \in I_r^-; \quad \sum_r q^0_r Y_{rv} \le q_v"
            ),
            meaning=(
                "The load on board is between 0 and the capacity. All constraints on loads are "
                "left out if every vehicle could carry all loads at once."
            ),
            symbols=define("L U q G Y q0 sides"),
            constraints=("load_i", "departure_load_k"),
        ),
        ConstraintGroup(
            name="loaded",
            equation="(14)",
            title="MTZ constraints on the amount loaded",
            latex=rf"L_j \ge L_i + \alpha_j - {_PAIR_SWITCH}",
            meaning="If $j$ is after $i$ on one tour, the amount loaded grows by at least its own.",
            symbols=define("L alpha M S W"),
            constraints=("loaded_i_j", "loaded_i_j_k"),
        ),
        ConstraintGroup(
            name="unloaded",
            equation="(15)",
            title="MTZ constraints on the amount unloaded",
            latex=rf"U_j \ge U_i + \beta_j - {_PAIR_SWITCH}",
            meaning=(
                "If $j$ is after $i$ on one tour, the amount unloaded grows by at least its own."
            ),
            symbols=define("U beta M S W"),
            constraints=("unloaded_i_j", "unloaded_i_j_k"),
        ),
        ConstraintGroup(
            name="most-loaded",
            equation="(16)",
            title="Upper bound on the amount loaded",
            latex=r"L_i \le \sum_{r'} (q^0_{r'} + \alpha_{r'}) Y_{r'v} + " + _VEHICLE_SWITCH,
            meaning="At no stop has a vehicle loaded more than on its whole tour.",
            symbols=define("L q0 alpha Y M stops"),
            constraints=("most_loaded_i_k",),
        ),
        ConstraintGroup(
            name="most-unloaded",
            equation="(17)",
            title="Upper bound on the amount unloaded",
            latex=rf"U_i \le \sum_{{r'}} \beta_{{r'}} Y_{{r'v}} + {_VEHICLE_SWITCH}",
            meaning="At no stop has a vehicle unloaded more than on its whole tour.",
            symbols=define("U beta Y M stops"),
            constraints=("most_unloaded_i_k",),
        ),
        ConstraintGroup(
            name="load-range",
            equation="(18)",
            title="Ranges of both amounts",
            latex=(
                r"\alpha_i \le L_i \le G, \quad \beta_i \le U_i \le G,"
                r" \quad L_i \ge \alpha_i + \sum_{r'} q^0_{r'} Y_{r'v} - " + _VEHICLE_SWITCH
            ),
            meaning="The amounts include the stop's own, and what was loaded at the depot.",
            symbols=define("L U alpha beta G q0 Y M stops"),
            constraints=("least_loaded_i_k",),
            bounds=("L", "U"),
        ),
    ]


def _known_orders(rules: Collection[str]) -> ConstraintGroup:
    latex = r"S_{ji} = 1 - S_{ij}; \quad S_{ij} = 1 \quad i \in I_r^+,\ j \in I_r^-"
    meaning = "Of two stops, one comes first. A pickup comes before the deliveries of its request."
    symbols = define("S sides")
    if elimination.PREORDERED.name in rules:
        latex += (
            r"; \quad S_{ij} = 1"
            r" \quad a_i + s_i + t^v_{ij} \le b_j,\ a_j + s_j + t^v_{ji} > b_i"
        )
        meaning += " An order is also fixed if the fastest vehicle $v$ is too slow for the other."
        symbols += define("window s t")
    return ConstraintGroup(
        name="known-order", title="Known orders", latex=latex, meaning=meaning, symbols=symbols
    )
