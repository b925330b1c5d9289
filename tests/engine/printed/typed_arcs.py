"""The printed formulas of the arc formulations, typed in one by one.

The data come from the instance. Only what preprocessing decides is taken from the engine: the
arcs, the windows and the incompatible requests, and the order of the representatives.
"""

import math
from itertools import combinations, pairwise, permutations

import numpy as np

from tests.engine.printed.typed_lp import TypedModel, formula, total
from tests.tiny import feasible_routes


class TypedArcModel(TypedModel):
    def __init__(self, original, graph, method, has_rules, order):
        super().__init__()
        instance = self.instance = graph.instance  # With any copies and dummy requests.
        self.original, self.graph, self.method = original, graph, method
        (vehicles,) = instance.fleet
        self.N, self.E = list(instance.stops), len(instance.locations)
        self.V = [0, *self.N, self.E]
        places = dict(enumerate([*instance.locations, instance.locations[0]]))
        self.s = {i: places[i].service for i in self.V}
        self.q = {i: places[i].load for i in self.V}
        self.Q, self.K, self.max_duration = vehicles.capacity, graph.vehicles, vehicles.max_duration
        self.R = list(instance.requests)
        if order:
            self.R = [self.R[r] for r in order]
        self.pairs = [(p, r.deliveries[0]) for r in self.R for p in r.pickups]
        self.P = sorted(p for p, _ in self.pairs)

        every_arc = [(i, j) for i in (0, *self.N) for j in (*self.N, self.E) if i != j]
        every_arc.remove((0, self.E))
        distance = {(i, j): instance.distances[i, j % self.E] for i, j in every_arc}
        self.t = {arc: length / instance.speed_of(vehicles) for arc, length in distance.items()}
        self.c = {(i, j): d + vehicles.fixed_cost * (i == 0) for (i, j), d in distance.items()}
        self.A = graph.arcs if has_rules or graph.added_stops.origin else every_arc
        self.is_arc = set(self.A).__contains__
        self.a = {i: places[i].earliest for i in self.V}
        self.b = self._closing_times(places)
        if has_rules:
            self.a, self.b = ({i: graph.window(i)[end] for i in self.V} for end in (0, 1))
        self.fastest = self._fastest_times()
        self.reversed = [(j, i) for i, j in self.between_stops() if (j, i) not in self.A]
        self.M = dict.fromkeys(self.A, self._single_m(self.A))
        self.M |= dict.fromkeys(self.reversed, self._single_m([*self.A, *self.reversed]))
        self.allowed_violation = 0
        self.o = [("o", k) for k in range(self.K + 1)]
        self.vehicles = range(len(self.R) if method == "arf" else self.K)

    def _closing_times(self, places):
        """No window closes later than a route could need."""
        longest = (
            self.s[i] + max(t for (tail, _), t in self.t.items() if tail == i) for i in self.V[:-1]
        )
        horizon = math.ceil(max(self.a.values()) + sum(longest))
        closes = min(places[0].latest, horizon)
        latest = {i: places[i].latest for i in self.V}
        return {i: closes if b == math.inf else min(b, horizon) for i, b in latest.items()}

    def _fastest_times(self):
        """The service and travel time of the fastest path, by Floyd and Warshall."""
        time = {(i, j): self.s[i] + t for (i, j), t in self.t.items()}
        for k in self.N:
            for i, j in time:
                if k not in (i, j):
                    time[i, j] = min(time[i, j], time[i, k] + time[k, j])
        return time

    def _single_m(self, arcs):
        a_0, b_E = self.a[0], self.b[self.E]
        last = {i: b_E - self.fastest[i, self.E] for i in self.N} | {0: a_0}
        first = {j: a_0 + self.fastest[0, j] for j in self.N} | {self.E: b_E}
        needed = (last[i] + self.s[i] + self.t[i, j] - first[j] for i, j in arcs)
        return max(b_E, *needed)

    def big_m(self, latex, i, j):
        if "M_{ij}" in latex:
            return min(self.M[i, j], max(0, self.b[i] + self.s[i] + self.t[i, j] - self.a[j]))
        return self.M[i, j] + (self.s[i] + self.t[i, j] if "(M + s_i + t_{ij})" in latex else 0)

    # The variables

    def x(self, i, j):
        """The flow on an arc, which is 0 if the arc is not in A."""
        if not self.is_arc((i, j)):
            return total([])
        if self.method in ("three-index", "arf"):
            return total(self.variable("x", i, j, k) for k in self.vehicles)
        if self.method == "lu-dessouky" and i == 0:
            return total(self.variable("x", o, j) for o in self.o[:-1])
        if self.method == "lu-dessouky" and j == self.E:
            return total(self.variable("x", i, o) for o in self.o[1:])
        return self.variable("x", i, j)

    def y(self, r, k):
        return self.variable("y", r, k)

    def B(self, i):
        return self.variable("B", i)

    def load(self, i):
        return self.variable("Q", i)

    def before(self, i, j):
        return self.variable("b", i, j)

    def between_stops(self):
        return [(i, j) for i, j in self.A if i != 0 and j != self.E]

    def tour_arcs(self):
        """Each arc of the one tour, with its cost."""
        arcs = dict.fromkeys(pairwise(self.o), 0)
        for i, j in self.A:
            tails = self.o[:-1] if i == 0 else [i]
            heads = self.o[1:] if j == self.E else [j]
            arcs |= {(tail, head): self.c[i, j] for tail in tails for head in heads}
        return arcs

    # Two-index models

    @formula(r"\min \sum", r"(i,j) \in A} c_{ij} x_{ij}")
    def cost(self, latex):
        self.later.append(self._set_cost)

    def _set_cost(self):
        self.objective = total(self.c[arc] * self.x(*arc) for arc in self.A)

    @formula(r"\sum_j x_{ji} = 1, \quad \sum_j x_{ij} = 1 \quad i \in N")
    def degrees(self, latex):
        for i in self.N:
            self.equal(total(self.x(j, i) for j in self.V), 1)
            self.equal(total(self.x(i, j) for j in self.V), 1)

    @formula(r"\sum_j x_{0j} \le |K|")
    def fleet(self, latex):
        self.at_most(total(self.x(0, j) for j in self.N), self.K)

    @formula(r"\in \{0, 1\}")
    def relaxed_binaries(self, latex):
        def relax():
            for key in self.bounds:
                if key[0] in ("x", "y"):
                    self.bound(self.variable(*key), 0, 1)

        self.later.append(relax)

    def _for_all_sets(self, nodes, limit_of):
        """Add x(S) <= limit for each set that violates it. `limit_of` takes all sets at once."""
        member = (np.arange(1, 2 ** len(nodes))[:, None] >> np.arange(len(nodes))) & 1
        limits = limit_of(dict(zip(nodes, member.T, strict=True)), member.sum(axis=1))
        limits = limits + self.allowed_violation
        flows = [[self.x(i, j) for j in nodes] for i in nodes]

        def separate():
            x = np.array([[self.value(flow) for flow in row] for row in flows])
            excess = ((member @ x) * member).sum(axis=1) - limits
            for k in np.argsort(-excess)[:30]:
                if excess[k] > 1e-6:
                    S = np.flatnonzero(member[k])
                    self.at_most(total(flows[i][j] for i in S for j in S), float(limits[k]))

        self.separators.append(separate)

    @formula(r"x(S) \le |S| - 1 \quad S \subseteq N")
    def subtours(self, latex):
        self._for_all_sets(self.N, lambda has, size: size - 1)

    @formula(r"x(S) \le |S| - 2 \quad p, E \in S;\ 0, d_r \notin S;\ p \in P_r")
    def pairing(self, latex):
        def limits(has, size):
            splits = np.any([has[p] > has[d] for p, d in self.pairs], axis=0)
            return np.where(splits & (has[self.E] == 1), size - 2, np.inf)

        self._for_all_sets([*self.N, self.E], limits)

    @formula(r"x(S) \le |S| - \lceil\, |q(S)| / Q \,\rceil")
    def rounded_capacity(self, latex):
        def limits(has, size):
            return size - np.ceil(abs(sum(self.q[i] * has[i] for i in self.N)) / max(self.Q, 1e-9))

        self._for_all_sets(self.N, limits)

    @formula(r"\sum_{(i,j) \in F} x_{ij} \le |F| - 1 \quad F \text{ is in no feasible route}")
    def infeasible_paths(self, latex):
        routes = [(0, *stops, self.E) for stops, _ in feasible_routes(self.instance)]
        possible = {
            route[first:end]
            for route in routes
            for first, end in combinations(range(len(route) + 1), 2)
        }

        def extend(path, flow):
            if len(path) > 1 and path not in possible:
                self.at_most(total(self.x(*arc) for arc in pairwise(path)), len(path) - 2)
                return
            for j in set(self.V) - set(path):
                more = flow + self.value(self.x(path[-1], j))
                if more > len(path) - 1 + 1e-6:
                    extend((*path, j), more)

        self.separators.append(lambda: [extend((i,), 0) for i in self.V])

    @formula(r"x_{0,d_r} = x_{p,E} = x_{d_r,p} &= 0", r"a_i + s_i + t_{ij} > b_j;\ i, j \in N")
    def fixings(self, latex):
        for p, d in self.pairs:
            self.equal(self.x(0, d) + self.x(p, self.E) + self.x(d, p), 0)
        for i, j in self.between_stops():
            if self.a[i] + self.s[i] + self.t[i, j] > self.b[j] + 1e-6:
                self.equal(self.x(i, j), 0)
            are_apart = (i, j) in self.pairs or (i not in self.P and j in self.P)
            if "|q_i| + |q_j| > Q" in latex and abs(self.q[i]) + abs(self.q[j]) > self.Q:
                self.at_most(self.x(i, j), 1 if are_apart else 0)

    # Times

    @formula(r"B_j \ge", r"B_i + s_i + t_{ij} - ", r"(i, j) \in A")
    def mtz_times(self, latex):
        for i, j in self.A + (self.reversed if r"(j, i) \in A" in latex else []):
            M, arrival = self.big_m(latex, i, j), self.B(i) + self.s[i] + self.t[i, j]
            right = arrival - M * (1 - self.x(i, j))
            if r"+ \max\{0, g_{ij}\}\, x_{ji}" in latex and (j, i) in self.A:
                gap = (self.b[i] if "b_i - a_j" in latex else self.a[i]) - self.a[j]
                g = M - self.s[i] - self.t[i, j] - max(self.s[j] + self.t[j, i], gap)
                right += max(0, g) * self.x(j, i)
            self.at_most(right, self.B(j))

    @formula(r"x_{p,d_r} + x_{d_r,p} \le 1")
    def two_cycles(self, latex):
        for p, d in self.pairs:
            self.at_most(self.x(p, d) + self.x(d, p), 1)

    @formula(r"a_i \le B_i \le b_i \quad i \in V")
    def windows(self, latex):
        for i in self.V:
            self.bound(self.B(i), self.a[i], self.b[i])

    @formula(r"B_{d_r} \ge B_p + s_p + t_{p,d_r}")
    def precedence(self, latex):
        for p, d in self.pairs:
            if self.instance.request_of[p].ride_limit is not None or "ride limit" not in latex:
                self.at_most(self.B(p) + self.fastest[p, d], self.B(d))

    @formula(r"B_{d_r} - B_p \le s_p + L_r")
    def rides(self, latex):
        for p, d in self.pairs:
            if (L := self.instance.request_of[p].ride_limit) is not None:
                self.at_most(self.B(d) - self.B(p), self.s[p] + L)

    @formula(r"T_j &\le B_j - s_0 - t_{0j} +", r"T_j &\le T_i +", r"a_0 &\le T_i \le H - D")
    def duration(self, latex):
        E, D = self.E, self.s[0] + self.max_duration
        H = max(min(self.b[E], self.b[i] + self.s[i] + self.t[i, E]) for i, j in self.A if j == E)
        if self.a[0] >= H - D:
            return
        T = {i: self.variable("T", i) for i in self.N}
        for i in self.N:
            self.bound(T[i], self.a[0], H - D)
        for i, j in self.A:
            if i == 0:
                excess = T[j] - (self.B(j) - self.s[0] - self.t[0, j])
            elif j == E:
                excess = self.B(i) - (T[i] + D - self.s[i] - self.t[i, E])
            else:
                excess = T[j] - T[i]
            self.at_most(excess, max(0, self.largest(excess)) * (1 - self.x(i, j)))

    @formula(r"B_i \ge a_i + \sum_j \max\{0,\ a_j + s_j + t_{ji} - a_i\}\, x_{ji}")
    def earliest_starts(self, latex):
        for i in self.N:
            late = {
                j: self.a[j] + self.s[j] + self.t[j, i] - self.a[i] for j, k in self.A if k == i
            }
            raised = total(max(0, late[j]) * self.x(j, i) for j in late)
            self.at_most(self.a[i] + raised, self.B(i))

    @formula(r"B_i \le b_i - \sum_j \max\{0,\ b_i + s_i + t_{ij} - b_j\}\, x_{ij}")
    def latest_starts(self, latex):
        for i in self.N:
            late = {
                j: self.b[i] + self.s[i] + self.t[i, j] - self.b[j] for k, j in self.A if k == i
            }
            lowered = total(max(0, late[j]) * self.x(i, j) for j in late)
            self.at_most(self.B(i), self.b[i] - lowered)

    # Loads

    @formula(r"Q_j \ge Q_i + q_j - W_i (1 - ")
    def mtz_loads(self, latex):
        q = self.q
        for i, j in self.between_stops() + (self.reversed if r"(j, i) \in A" in latex else []):
            W = min(self.Q, self.Q + q[i])
            right = self.load(i) + q[j] - W * (1 - self.x(i, j))
            if r"+ \max\{0,\ W_i - q_i - q_j\}\, x_{ji}" in latex:
                right += max(0, W - q[i] - q[j]) * self.x(j, i)
            self.at_most(right, self.load(j))

    @formula(r"\max\{0, q_i\} \le Q_i \le \min\{Q, Q + q_i\}")
    def capacity(self, latex):
        for i in self.N:
            self.bound(self.load(i), max(0, self.q[i]), min(self.Q, self.Q + self.q[i]))

    @formula(r"Q_i \ge \max\{0, q_i\} + \sum_{j : d_{r(j)} \ne i} \max\{0, q_j\}\, x_{ji}")
    def least_loads(self, latex):
        for i in self.N:
            others = [j for j in self.N if (j, i) not in self.pairs]
            kept = total(max(0, self.q[j]) * self.x(j, i) for j in others)
            self.at_most(max(0, self.q[i]) + kept, self.load(i))

    @formula(r"- \max\{0,\ Q - \max_{j \ne i} q_j - q_i\}\, x_{0i}", r"q_j + \min\{0, q_i\}")
    def most_loads(self, latex):
        Q, q = self.Q, self.q
        for i in self.N:
            first = max(0, Q - max(q[j] for j in self.V if j != i) - q[i]) * self.x(0, i)
            room = total(max(0, q[j] + min(0, q[i])) * self.x(i, j) for j in self.V)
            self.at_most(self.load(i), min(Q, Q + q[i]) - first - room)

    # Route labels

    @formula(r"v_{d_r} = v_p")
    def same_label(self, latex):
        for p, d in self.pairs:
            self.equal(self.variable("v", d), self.variable("v", p))

    @formula(r"n_j\, x_{0j} \le v_j \le n_j\, x_{0j} + |", r"0 \le v_i \le |")
    def first_label(self, latex):
        first = sorted(self.P if "|P|" in latex else self.N)
        for i in self.N:
            self.bound(self.variable("v", i), 0, len(first))
        for n, j in enumerate(first, 1):
            v, x = self.variable("v", j), self.x(0, j)
            self.at_most(n * x, v)
            self.at_most(v, n * x + len(first) * (1 - x))

    @formula(r"|v_j - v_i| \le |", r"(1 - x_{ij})")
    def next_label(self, latex):
        size = len(self.P if "|P|" in latex else self.N)
        for i, j in self.between_stops():
            for one, other in ((i, j), (j, i)):
                change = self.variable("v", one) - self.variable("v", other)
                self.at_most(change, size * (1 - self.x(i, j)))

    # Vehicles and clusters

    @formula(r"\sum_j x_{ij}^k = y_{r(i),k}, \quad \sum_j x_{ji}^k = y_{r(i),k}")
    def degrees_by_vehicle(self, latex):
        for k in self.vehicles:
            x = {arc: self.variable("x", *arc, k) for arc in self.A}
            for r, request in enumerate(self.R):
                for i in request.stops:
                    self.equal(total(x[arc] for arc in x if arc[0] == i), self.y(r, k))
                    self.equal(total(x[arc] for arc in x if arc[1] == i), self.y(r, k))

    @formula(r"\sum_j x_{0j}^k \le 1")
    def one_route(self, latex):
        for k in self.vehicles:
            self.at_most(total(self.variable("x", i, j, k) for i, j in self.A if i == 0), 1)

    @formula(r"\sum_{k \in K} y_{rk} = 1")
    def one_vehicle(self, latex):
        for r in range(len(self.R)):
            self.equal(total(self.y(r, k) for k in self.vehicles), 1)

    @formula(r"\sum_{k \in R} y_{kk} \le |K|")
    def open_clusters(self, latex):
        self.at_most(total(self.y(k, k) for k in self.vehicles), self.K)

    @formula(r"\sum_{k \le r} y_{rk} = 1", r"y_{rk} = 0 \quad k > r")
    def one_cluster(self, latex):
        for r in self.vehicles:
            self.equal(total(self.y(r, k) for k in self.vehicles if k <= r), 1)
            self.equal(total(self.y(r, k) for k in self.vehicles if k > r), 0)

    @formula(r"\sum_{r > k} y_{rk} \le (|R| - k)\, y_{kk}")
    def representative(self, latex):
        for k in self.vehicles:  # The formula counts from 1.
            later = total(self.y(r, k) for r in self.vehicles if r > k)
            self.at_most(later, (len(self.R) - (k + 1)) * self.y(k, k))

    @formula(r"y_{rk} + y_{r'k} \le 1 \quad (r, r') \in I", r"y_{rk} = 0 \quad (r, k) \in I")
    def incompatible(self, latex):
        index = [self.instance.requests.index(request) for request in self.R]
        for r, s in permutations(self.vehicles, 2):
            if self.graph.incompatible[index[r], index[s]]:
                self.equal(self.y(r, s), 0)
                for k in self.vehicles:
                    self.at_most(self.y(r, k) + self.y(s, k), 1)

    # One tour

    @formula(r"\min \sum_{(i,j) \in \tilde A} c_{ij} x_{ij}")
    def tour_cost(self, latex):
        self.later.append(self._set_cost)

    @formula(r"i \in \tilde V \setminus \{o_0\}", r"i \in \tilde V \setminus \{o_m\}")
    def tour_degrees(self, latex):
        arcs = self.tour_arcs()
        for i in (*self.N, *self.o[1:]):
            self.equal(total(self.variable("x", *arc) for arc in arcs if arc[1] == i), 1)
        for i in (*self.N, *self.o[:-1]):
            self.equal(total(self.variable("x", *arc) for arc in arcs if arc[0] == i), 1)

    @formula(r"x_{ij} \le b_{ij}, \quad x_{ij} \le 1 - b_{ji}")
    def order(self, latex):
        for i, j in self.tour_arcs():
            self.at_most(self.variable("x", i, j), self.before(i, j))
            self.at_most(self.variable("x", i, j), 1 - self.before(j, i))

    @formula(r"|b_{ki} - b_{kj}| \le 1 - x_{ij}")
    def same_order(self, latex):
        for i, j in self.tour_arcs():
            unused = 1 - self.variable("x", i, j)
            for k in (*self.N, *self.o):
                if k not in (i, j):
                    self.at_most(self.before(k, i) - self.before(k, j), unused)
                    self.at_most(self.before(k, j) - self.before(k, i), unused)

    @formula(r"0 \le b_{ij} \le 1", r"b_{p,d_r} = b_{o_0,i} = b_{i,o_m} = b_{o_k,o_l} = 1")
    def known_orders(self, latex):
        for i, j in permutations((*self.N, *self.o), 2):
            self.bound(self.before(i, j), 0, 1)
        first, last = ((self.o[0], i) for i in self.N), ((i, self.o[-1]) for i in self.N)
        for i, j in (*self.pairs, *first, *last, *combinations(self.o, 2)):
            self.bound(self.before(i, j), 1, 1)
            self.bound(self.before(j, i), 0, 0)

    @formula(r"b_{p,o_k} = b_{d_r,o_k}", "0 < k < m")
    def same_route(self, latex):
        for p, d in self.pairs:
            for o in self.o[1:-1]:
                self.equal(self.before(p, o), self.before(d, o))

    @formula(r"q_j + \sum_{i \in N} q_i\, b_{ij} \le Q \quad j \in P")
    def tour_capacity(self, latex):
        for j in self.P:
            on_board = total(self.q[i] * self.before(i, j) for i in self.N if i != j)
            self.at_most(self.q[j] + on_board, self.Q)

    # Transformations

    @formula(r"x_{ij} = 1 \quad j \text{ is the copy of a delivery that follows } i")
    def delivery_copies(self, latex):
        origin = self.graph.added_stops.origin
        for d in self.original.stops:
            for i, j in pairwise([d, *(copy for copy in origin if origin[copy] == d)]):
                self.equal(self.x(i, j), 1)

    @formula(r"x_{0p} = x_{dE} = 1, \quad x_{pd'} = 0")
    def dummy_requests(self, latex):
        dummies = self.graph.added_stops.dummies
        for p, d, kind in dummies:
            self.equal(self.x(0, p) + self.x(d, self.E), 2)
            self.equal(total(self.x(p, other) for _, other, _ in dummies if other != d), 0)
            for j in self.N:
                if j not in (p, d):
                    self.c[p, j] += self.original.fleet[kind].fixed_cost
