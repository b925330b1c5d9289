"""The printed formulas of the precedence model, typed in one by one.

The data come from the instance. Only the windows that preprocessing leaves, and the order of the
requests that it chooses, are taken from the engine.
"""

import math
from itertools import combinations, pairwise, permutations, product

from tests.engine.printed.typed_lp import TypedModel, formula, total


class TypedPrecedenceModel(TypedModel):
    def __init__(self, instance, data, rules):
        super().__init__()
        self.instance, self.rules = instance, rules
        self.R = [instance.requests[r] for r in data.request_order or range(len(instance.requests))]
        self.N, self.requests = list(instance.stops), range(len(self.R))
        self.r = {i: r for r, request in enumerate(self.R) for i in request.stops}
        self.kind, self.fleet = [], []
        for kind, vehicle in enumerate(instance.fleet):
            count = min(vehicle.count or len(self.R), len(self.R))
            self.kind += [kind] * count
            self.fleet += [vehicle] * count
        self.vehicles = range(len(self.fleet))
        self.origin = min(instance.locations[p].earliest for p in instance.depots)
        self.a, self.b = data.earliest - self.origin, data.latest - self.origin
        self.s = [place.service for place in instance.locations]
        self.H = max(self.b[i] for i in (*instance.depots, *self.N))
        self.classes = {}
        for v, vehicle in enumerate(self.fleet):
            self.classes.setdefault((vehicle.speed, vehicle.distance_cost), []).append(v)
        self.alpha = {i: max(0, instance.locations[i].load) for i in self.N}
        self.beta = {i: max(0, -instance.locations[i].load) for i in self.N}
        self.q0 = [instance.cargo(request)[0] for request in self.R]
        self.G = sum(self.q0) + sum(self.alpha.values())
        self.q = [min(self.G, self.G if v.capacity is None else v.capacity) for v in self.fleet]
        self.has_loads = min(self.q) < self.G

    def c(self, v, i, j):
        return self.fleet[v].distance_cost * self.instance.distances[i, j]

    def t(self, v, i, j):
        return self.instance.distances[i, j] / self.instance.speed_of(self.fleet[v])

    def is_late(self, v, i, j):
        return self.a[i] + self.s[i] + self.t(v, i, j) > self.b[j] + 1e-6

    def are_incompatible(self, v, r, s):
        pairs = product(self.R[r].stops, self.R[s].stops)
        is_found = any(self.is_late(v, i, j) and self.is_late(v, j, i) for i, j in pairs)
        return is_found and r != s and "incompatible-stops" in self.rules

    def own_request(self, v):
        """The request of a vehicle whose type has a vehicle for each request, or None."""
        if "vehicle-order" in self.rules and self.kind.count(self.kind[v]) == len(self.R):
            return v - self.kind.index(self.kind[v])
        return None

    # The variables

    def X(self, v, p):
        return self.variable("X", v, p)

    def Y(self, r, v):
        return self.variable("Y", r, v)

    def S(self, i, j):
        return self.variable("S", i, j)

    def W(self, r, s, vehicles):
        if r == s:
            return total(self.Y(r, v) for v in vehicles)
        return self.variable("W", min(r, s), max(r, s), vehicles[0])

    def at_depot(self, v, value=lambda p: 1):
        return total(value(p) * self.X(v, p) for p in self.fleet[v].depots)

    def switched(self, small, large, switch):
        """Add `small <= large + M * switch`, once the bounds that define M are known."""
        excess = small - large
        self.later.append(lambda: self.at_most(excess, max(0, self.largest(excess)) * switch))

    def for_pairs(self, letter, increase):
        for (i, j), vehicles in product(permutations(self.N, 2), self.classes.values()):
            switch = (1 - self.S(i, j)) + (1 - self.W(self.r[i], self.r[j], vehicles))
            earlier = self.variable(letter, i) + increase(vehicles[0], i, j)
            self.switched(earlier, self.variable(letter, j), switch)

    def for_stops(self, sides):
        for i, v in product(self.N, self.vehicles):
            self.switched(*sides(i, v), 1 - self.Y(self.r[i], v))

    # The formulas

    @formula(r"\min \sum_v \big(w_d\, OC_v + cf_v \sum_p X_{vp}")
    def cost(self, latex):
        weights, prices, variable = self.instance.weights, self.instance.penalties, self.variable
        terms = []
        for v in self.vehicles:
            terms.append(weights.distance * variable("OC", v))
            terms.append(self.fleet[v].fixed_cost * self.at_depot(v))
            if r"\mu (OT_v - D_v)" in latex:
                terms.append(weights.time * (variable("OT", v) - variable("D", v)))
            if r"\tau\, OD_v" in latex and self.fleet[v].max_duration is not None:
                terms.append(weights.penalties * prices.overtime_penalty * variable("OD", v))
        if r"\lambda E_i + \omega B_i" in latex:
            for i in self.N:
                terms.append(weights.penalties * (prices.early_penalty or 0) * variable("E", i))
                terms.append(weights.penalties * (prices.late_penalty or 0) * variable("B", i))
        self.objective = total(terms)

    @formula(r"X_{vp}, Y_{rv}, W_{rr'}, S_{ij} \in \{0, 1\}")
    def relaxed_binaries(self, latex):
        for key in self.bounds:
            if key[0] in ("X", "Y", "W", "S"):
                self.bound(self.variable(*key), 0, 1)

    @formula(r"\sum_p X_{vp} \le 1")
    def one_depot(self, latex):
        for v in self.vehicles:
            self.at_most(self.at_depot(v), 1)

    @formula(r"\sum_v Y_{rv} = 1")
    def one_vehicle(self, latex):
        for r in self.requests:
            self.equal(total(self.Y(r, v) for v in self.vehicles), 1)

    @formula(r"Y_{rv} \le \sum_p X_{vp}")
    def used(self, latex):
        for r, v in product(self.requests, self.vehicles):
            depots = [p for p in self.fleet[v].depots if self.R[r].depot in (None, p)]
            self.at_most(self.Y(r, v), total(self.X(v, p) for p in depots))

    @formula(r"W_{rr'} \ge Y_{rv} + Y_{r'v} - 1, \quad W_{rr} = \sum_v Y_{rv}")
    def together(self, latex):
        for (r, s), vehicles in product(combinations(self.requests, 2), self.classes.values()):
            for v in vehicles:
                self.at_most(self.Y(r, v) + self.Y(s, v) - 1, self.W(r, s, vehicles))

    @formula(r"Y_{rv} + Y_{r'v} \le ")
    def incompatible(self, latex):
        for (r, s), v in product(combinations(self.requests, 2), self.vehicles):
            if self.are_incompatible(v, r, s):
                limit = self.at_depot(v) if r"\le \sum_p X_{vp}" in latex else 1
                self.at_most(self.Y(r, v) + self.Y(s, v), limit)

    @formula(r"Y_{rv} &= 0 && r < v", r"\sum_{r' < r} Y_{r',v-1}", r"X_{vp} &\le Y_{vv}")
    def vehicle_order(self, latex):
        for r, v in product(self.requests, self.vehicles):
            number, own = v - self.kind.index(self.kind[v]), self.own_request(v)
            if r < number or (own is not None and self.are_incompatible(v, r, own)):
                self.bound(self.Y(r, v), 0, 0)
            if own is not None:
                self.at_most(self.at_depot(v), self.Y(own, v))
            elif number > 0:
                self.at_most(self.Y(r, v), total(self.Y(s, v - 1) for s in range(r)))

    @formula(r"C_i \ge c^v_{pi} (X_{vp} + Y_{rv} - 1)")
    def first_cost(self, latex):
        for i, v in product(self.N, self.vehicles):
            for p in self.fleet[v].depots:
                both = self.X(v, p) + self.Y(self.r[i], v) - 1
                self.at_most(self.c(v, p, i) * both, self.variable("C", i))

    @formula(r"C_j \ge C_i + c^v_{ij} - M(1 - S_{ij}) - M(1 - W_{rr'})")
    def pair_cost(self, latex):
        self.for_pairs("C", self.c)

    @formula(r"OC_v \ge C_i + \sum_p c^v_{ip} X_{vp} - M(1 - Y_{rv})")
    def tour_cost(self, latex):
        def sides(i, v):
            back = self.at_depot(v, lambda p: self.c(v, i, p))
            return self.variable("C", i) + back, self.variable("OC", v)

        self.for_stops(sides)

    @formula(r"0 \le C_i \le \bar C_i, \quad 0 \le OC_v \le \max_p \bar C_p")
    def cost_ranges(self, latex):
        nodes, distances = [*self.instance.depots, *self.N], self.instance.distances
        longest = sum(max(distances[i, j] for i in nodes if i != j) for j in nodes)
        most = {
            i: max(
                v.distance_cost * min(longest, self.instance.speed_of(v) * self.b[i])
                for v in self.fleet
            )
            for i in nodes
        }
        for i in self.N:
            self.bound(self.variable("C", i), 0, most[i] + 1e-5)
        for v in self.vehicles:
            self.bound(self.variable("OC", v), 0, max(map(most.get, self.fleet[v].depots)) + 1e-5)

    def shortest_tour(self, v, *requests):
        in_file_order = sorted((self.R[r] for r in requests), key=self.instance.requests.index)
        stops = [i for request in in_file_order for i in request.stops]
        stops = stops if len(stops) <= 6 else stops[:3] + stops[-3:]
        lengths = [math.inf]
        for p, order in product(self.fleet[v].depots, permutations(stops)):
            time, is_feasible = self.a[p], True
            for i, j in pairwise((p, *order)):
                time = max(self.a[j], time + self.s[i] + self.t(v, i, j))
                is_feasible &= time <= self.b[j] + 1e-6
            if is_feasible and not any(self.is_known(j, i) for i, j in combinations(order, 2)):
                lengths.append(
                    sum(self.instance.distances[arc] for arc in pairwise((p, *order, p)))
                )
        length, limit = min(lengths), self.instance.hard_duration(self.fleet[v])
        duration = length / self.instance.speed_of(self.fleet[v]) + sum(self.s[i] for i in stops)
        if length == math.inf or (limit is not None and duration > limit + 1e-6):
            return math.inf
        return self.fleet[v].distance_cost * length

    @formula(r"OC_v \ge c^v(r)\, Y_{rv};", r"\big(c^v(r, r') - c^v(r)\big)")
    def tour_bounds(self, latex):
        for r, v in product(self.requests, self.vehicles):
            OC, alone = self.variable("OC", v), self.shortest_tour(v, r)
            if alone == math.inf:
                self.at_most(self.Y(r, v), 0)
            elif self.own_request(v) in (None, r):
                self.at_most(alone * self.Y(r, v), OC)
                for s in set(self.requests) - {r}:
                    both = self.Y(r, v) + self.Y(s, v) - self.at_depot(v)
                    detour = max(0, self.shortest_tour(v, r, s) - alone)
                    if detour == math.inf:
                        self.at_most(both, 0)
                    else:
                        self.at_most(alone * self.Y(r, v) + detour * both, OC)

    @formula(r"T_i \ge D_v + \sum_p t^v_{pi} X_{vp} - M(1 - Y_{rv})")
    def first_time(self, latex):
        def sides(i, v):
            out = self.at_depot(v, lambda p: self.t(v, p, i))
            return self.variable("D", v) + out, self.variable("T", i)

        self.for_stops(sides)

    @formula(r"T_j \ge T_i + s_i + t^v_{ij} - M(1 - S_{ij}) - M(1 - W_{rr'})")
    def pair_time(self, latex):
        self.for_pairs("T", lambda v, i, j: self.s[i] + self.t(v, i, j))

    @formula(r"OT_v \ge T_i + s_i + \sum_p t^v_{ip} X_{vp} - M(1 - Y_{rv})")
    def return_time(self, latex):
        def sides(i, v):
            back = self.at_depot(v, lambda p: self.t(v, i, p))
            return self.variable("T", i) + self.s[i] + back, self.variable("OT", v)

        self.for_stops(sides)

    @formula(r"(a_p + s_p) X_{vp} \le D_v \le OT_v \le \sum_p b_p X_{vp}", r"D_v, OT_v \le H")
    def depot_hours(self, latex):
        limits = [r.ride_limit for r in self.R] + [v.max_duration for v in self.fleet]
        may_wait = self.instance.timing_has_price or any(limit is not None for limit in limits)
        for v in self.vehicles:
            D, OT = self.variable("D", v), self.variable("OT", v)
            self.bound(D, 0, self.H)
            self.bound(OT, 0, self.H)
            compare = self.at_most if may_wait and not self.fleet[v].fixed_start else self.equal
            compare(self.at_depot(v, lambda p: self.a[p] + self.s[p]), D)
            self.at_most(D, OT)
            self.at_most(OT, self.at_depot(v, lambda p: self.b[p]))

    @formula(r"a_i \le T_i \le ")
    def windows(self, latex):
        for i in self.N:
            T, place = self.variable("T", i), self.instance.locations[i]
            self.bound(T, self.a[i], self.b[i])
            if r"E_i \ge a_i - T_i, \quad B_i \ge T_i - b_i, \quad E_i, B_i \ge 0" in latex:
                self.bound(self.variable("E", i), 0, math.inf)
                self.bound(self.variable("B", i), 0, math.inf)
                self.at_most(place.earliest - self.origin - T, self.variable("E", i))
                self.at_most(T - min(place.latest - self.origin, self.H), self.variable("B", i))

    @formula(r"OT_v - D_v \le t_v^{\max}")
    def duration(self, latex):
        for v, vehicle in enumerate(self.fleet):
            if (limit := vehicle.max_duration) is not None:
                if "+ OD_v" in latex:
                    self.bound(self.variable("OD", v), 0, math.inf)
                    limit += self.variable("OD", v)
                self.at_most(self.variable("OT", v) - self.variable("D", v), limit)

    @formula(r"T_j - T_i - s_i \le \ell_r")
    def rides(self, latex):
        for request in self.R:
            if request.ride_limit is not None:
                for i, j in product(request.pickups, request.deliveries):
                    ride = self.variable("T", j) - self.variable("T", i) - self.s[i]
                    self.at_most(ride, request.ride_limit)

    def served(self, v, amount):
        return total(amount(r) * self.Y(r, v) for r in self.requests)

    @formula(r"L_i - U_i \le \sum_v q_v Y_{rv}", r"L_i - U_i \ge 0", r"q^0_r Y_{rv} \le q_v")
    def on_board(self, latex):
        if not self.has_loads:
            return
        for i, r in self.r.items():
            load = self.variable("L", i) - self.variable("U", i)
            if i in self.R[r].pickups:
                self.at_most(load, total(self.q[v] * self.Y(r, v) for v in self.vehicles))
            else:
                self.at_most(0, load)
        for v in self.vehicles:
            self.at_most(self.served(v, self.q0.__getitem__), self.q[v])

    @formula(r"L_j \ge L_i + \alpha_j - M(1 - S_{ij}) - M(1 - W_{rr'})")
    def loaded(self, latex):
        if self.has_loads:
            self.for_pairs("L", lambda v, i, j: self.alpha[j])

    @formula(r"U_j \ge U_i + \beta_j - M(1 - S_{ij}) - M(1 - W_{rr'})")
    def unloaded(self, latex):
        if self.has_loads:
            self.for_pairs("U", lambda v, i, j: self.beta[j])

    @formula(r"L_i \le \sum_{r'} (q^0_{r'} + \alpha_{r'}) Y_{r'v} + M(1 - Y_{rv})")
    def most_loaded(self, latex):
        def amount(r):
            return self.q0[r] + sum(self.alpha[i] for i in self.R[r].stops)

        if self.has_loads:
            self.for_stops(lambda i, v: (self.variable("L", i), self.served(v, amount)))

    @formula(r"U_i \le \sum_{r'} \beta_{r'} Y_{r'v} + M(1 - Y_{rv})")
    def most_unloaded(self, latex):
        def amount(r):
            return sum(self.beta[i] for i in self.R[r].stops)

        if self.has_loads:
            self.for_stops(lambda i, v: (self.variable("U", i), self.served(v, amount)))

    @formula(r"\alpha_i \le L_i \le G, \quad \beta_i \le U_i \le G", r"L_i \ge \alpha_i + \sum")
    def load_ranges(self, latex):
        def sides(i, v):
            return self.alpha[i] + self.served(v, self.q0.__getitem__), self.variable("L", i)

        if self.has_loads:
            for i in self.N:
                self.bound(self.variable("L", i), self.alpha[i], self.G)
                self.bound(self.variable("U", i), self.beta[i], self.G)
            self.for_stops(sides)

    def is_known(self, i, j):
        """Whether i must come before j."""
        request = self.R[self.r[i]]
        if i in request.pickups and j in request.deliveries:
            return True
        v = max(self.vehicles, key=lambda v: self.fleet[v].speed)
        is_only_order = self.is_late(v, j, i) and not self.is_late(v, i, j)
        return "preordered-stops" in self.rules and is_only_order

    @formula(r"S_{ji} = 1 - S_{ij}; \quad S_{ij} = 1 \quad i \in I_r^+,\ j \in I_r^-")
    def known_orders(self, latex):
        assert ("a_j + s_j + t^v_{ji} > b_i" in latex) == ("preordered-stops" in self.rules)
        for i, j in permutations(self.N, 2):
            self.equal(self.S(j, i), 1 - self.S(i, j))
            if self.is_known(i, j):
                self.equal(self.S(i, j), 1)
