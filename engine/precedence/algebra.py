"""The precedence model in symbols, with the rows that an instance needs."""

from engine.method import RowGroup
from engine.precedence import tour_bounds
from engine.problem.features import Feature
from engine.problem.instance import Instance
from engine.runs.settings import Settings

_OFF = r"M(1 - S_{ij}) - M(1 - W_{rr'})"
_ON_TOUR = r"M(1 - Y_{rv}) \quad i \in I_r"


def algebra(instance: Instance, settings: Settings) -> tuple[RowGroup, ...]:
    has, rules = instance.features, settings.preprocess or ()
    cost = r"\min \sum_v \big(w_d\, OC_v + cf_v \textstyle\sum_p X_{vp}"
    cost += r" + \mu (OT_v - D_v)" * (instance.weights.time > 0)
    cost += r" + \tau\, OD_v" * (Feature.OVERTIME in has) + r"\big)"
    cost += r" + \sum_i (\lambda E_i + \omega B_i)" * (Feature.SOFT_WINDOWS in has)
    is_soft, has_duration = Feature.SOFT_WINDOWS in has, Feature.ROUTE_DURATION in has
    loads = Feature.CAPACITY in has
    rows = [
        (True, "(19)", "Total cost", cost),
        (True, "(1)", "At most one depot per vehicle", r"\sum_p X_{vp} \le 1"),
        (True, "(2)", "One vehicle per request", r"\sum_v Y_{rv} = 1"),
        (True, "(3')", "Only a vehicle with a depot serves", r"Y_{rv} \le \sum_p X_{vp}"),
        (
            True,
            "",
            "Two requests on one vehicle",
            r"W_{rr'} \ge Y_{rv} + Y_{r'v} - 1, \quad W_{rr} = 1",
        ),
        ("incompatible-stops" in rules, "(23)", "Incompatible requests", r"Y_{rv} + Y_{r'v} \le 1"),
        (
            True,
            "(4)",
            "Cost from the depot",
            r"C_i \ge c^v_{pi} (X_{vp} + Y_{rv} - 1) \quad i \in I_r",
        ),
        (True, "(5)", "Cost along the order", rf"C_j \ge C_i + c^v_{{ij}} - {_OFF}"),
        (True, "(6)", "Cost of a tour", rf"OC_v \ge C_i + \sum_p c^v_{{ip}} X_{{vp}} - {_ON_TOUR}"),
        ("tour-bounds" in rules, "", "Tour bounds", tour_bounds.RULE.latex),
        (
            True,
            "(7)",
            "Time from the depot",
            rf"T_i \ge D_v + \sum_p t^v_{{pi}} X_{{vp}} - {_ON_TOUR}",
        ),
        (True, "(8)", "Time along the order", rf"T_j \ge T_i + s_i + t^v_{{ij}} - {_OFF}"),
        (
            True,
            "(9)",
            "Back at the depot",
            rf"OT_v \ge T_i + s_i + \sum_p t^v_{{ip}} X_{{vp}} - {_ON_TOUR}",
        ),
        (
            True,
            "",
            "Hours of the depot",
            r"\sum_p (a_p + s_p) X_{vp} \le D_v \le OT_v \le \sum_p b_p X_{vp}",
        ),
        (not is_soft, "(10), (11)", "Hard windows", r"a_i \le T_i \le b_i"),
        (is_soft, "(10), (11)", "Early and late", r"E_i \ge a_i - T_i, \quad B_i \ge T_i - b_i"),
        (
            has_duration,
            "(12)",
            "Duration",
            r"OT_v - D_v \le t_v^{\max}" + " + OD_v" * (Feature.OVERTIME in has),
        ),
        (
            Feature.RIDE_LIMITS in has,
            "",
            "Ride limits",
            r"T_j - T_i - s_i \le \ell_r \quad i \in I_r^+,\ j \in I_r^-",
        ),
        (
            loads,
            "(13)",
            "Load on board",
            r"0 \le L_i - U_i \le \sum_v q_v Y_{rv}, \quad \sum_r q^0_r Y_{rv} \le q_v",
        ),
        (loads, "(14)", "Loaded along the order", rf"L_j \ge L_i + \alpha_j - {_OFF}"),
        (loads, "(15)", "Unloaded along the order", rf"U_j \ge U_i + \beta_j - {_OFF}"),
        (
            loads,
            "(16)",
            "At most the tour's cargo",
            rf"L_i \le \sum_{{r'}} (q^0_{{r'}} + \alpha_{{r'}}) Y_{{r'v}} + {_ON_TOUR}",
        ),
        (
            loads,
            "(17)",
            "At most the tour's deliveries",
            rf"U_i \le \sum_{{r'}} \beta_{{r'}} Y_{{r'v}} + {_ON_TOUR}",
        ),
        (
            loads,
            "(18)",
            "At least the first cargo",
            r"U_i \ge \beta_i, \quad L_i \ge \alpha_i + \sum_{r'} q^0_{r'} Y_{r'v} - " + _ON_TOUR,
        ),
        (True, "", "Pickups first", r"S_{ij} = 1 \quad i \in I_r^+,\ j \in I_r^-"),
        (
            True,
            "",
            "Binary choices",
            r"X_{vp}, Y_{rv}, W_{rr'}, S_{ij} \in \{0, 1\}, \quad S_{ji} = 1 - S_{ij}",
        ),
    ]
    return tuple(RowGroup(n, title, latex) for is_needed, n, title, latex in rows if is_needed)
