"""The symbols of the precedence model, as the app and the manual print and define them."""

from engine.precedence.tour_bounds import MAX_STOPS
from engine.registry.algebra import Glossary

define = Glossary(
    X=("X_{vp}", "1 if vehicle $v$ is used, and starts and ends at depot $p$"),
    Y=(
        "Y_{rv}",
        "1 if vehicle $v$ serves request $r$. It is fixed to 0 if the vehicle cannot start at the "
        "request's depot",
    ),
    S=(
        "S_{ij}",
        "1 if stop $i$ comes anywhere before stop $j$, in case one vehicle serves both",
    ),
    W=(
        "W_{rr'}",
        "1 if one vehicle serves both $r$ and $r'$, the requests of stops $i$ and $j$. There is "
        "one such variable for each class of vehicles with equal speed and cost per distance",
    ),
    stops=("I_r", "the stops of request $r$"),
    sides=(r"I_r^+,\ I_r^-", "the pickups and the deliveries of request $r$"),
    M=(
        "M",
        "a constant of each constraint: the largest amount by which the rest of the constraint "
        "can be violated within the bounds of its variables",
    ),
    # Costs
    c=("c^v_{ij}", "the cost of driving from $i$ to $j$ with vehicle $v$"),
    C=("C_i", "a variable for the cost of the tour up to stop $i$"),
    OC=("OC_v", "a variable for the cost of the whole tour of vehicle $v$"),
    fixed=("cf_v", "the fixed cost of using vehicle $v$"),
    distance_weight=("w_d", "the weight of the driving costs"),
    time_weight=(r"\mu", "the price of one unit of time on the road"),
    overtime_price=(r"\tau", "the price of one unit of overtime"),
    window_prices=(r"\lambda,\ \omega", "the prices of one unit of earliness and of lateness"),
    tours=(
        r"c^v(r),\ c^v(r, r')",
        "the cost of the shortest tour of vehicle $v$ that serves $r$, or both $r$ and $r'$, "
        f"within the windows. Of more than {MAX_STOPS} stops, only the first and the last "
        f"{MAX_STOPS // 2} are visited, and $c^v(r, r')$ is then raised to $c^v(r)$ if it is less",
    ),
    max_cost=(
        r"\bar C_i",
        "the most that a vehicle can spend until the window of $i$ closes, and at most what it "
        "spends on the longest arc into every node",
    ),
    # Times
    T=("T_i", "a variable for the time at which service begins at stop $i$"),
    D=(r"D_v,\ OT_v", "variables for the times at which vehicle $v$ leaves and returns"),
    t=("t^v_{ij}", "the travel time from $i$ to $j$ with vehicle $v$"),
    s=("s_i", "the service time at $i$"),
    window=(r"a_i,\ b_i", "the times at which the window of a stop or depot opens and closes"),
    hard_window=(
        r"\bar a_i,\ \bar b_i",
        "the earliest and the latest start that is allowed at all, even with a penalty",
    ),
    horizon=("H", "the end of the last window. The model counts time from the first opening"),
    E=(r"E_i,\ B_i", "variables for how early and how late service begins at stop $i$"),
    max_duration=(r"t_v^{\max}", "the longest duration of a tour of vehicle $v$"),
    OD=("OD_v", "a variable for the overtime of vehicle $v$"),
    ride=(r"\ell_r", "the longest time that a load of request $r$ may stay on board"),
    # Loads
    L=("L_i", "a variable for the total amount loaded on the tour, up to and including stop $i$"),
    U=("U_i", "a variable for the total amount unloaded on the tour, up to and including stop $i$"),
    alpha=(r"\alpha_i,\ \alpha_r", "the amount loaded at stop $i$, or at all stops of request $r$"),
    beta=(r"\beta_i,\ \beta_r", "the amount unloaded at stop $i$, or at all stops of request $r$"),
    q0=("q^0_r", "the amount of request $r$ that is loaded at the depot"),
    q=("q_v", "the capacity of vehicle $v$, or $G$ if that is less"),
    G=("G", "the sum of all loads"),
)
