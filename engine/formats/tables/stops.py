"""From a table with a row for each location to an instance. Each error names its row."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from engine.errors import InputError
from engine.formats.tables import degrees
from engine.formats.tables.body import body_of
from engine.formats.tables.columns import FLEET, header_row, read_header
from engine.formats.tables.grid import Cell, Grid, rearmed, text_of
from engine.formats.tables.numbers import Numbers, is_blank
from engine.formats.tables.roles import DELIVERY, DEPOT, PICKUP, role_of
from engine.formats.tables.times import Moments, duration, look_like_clocks
from engine.formats.text import quoted
from engine.problem.amounts import TOLERANCE
from engine.problem.instance import Instance, Location, Request, VehicleType

_AMOUNTS = ("x", "y", "load", "earliest", "latest", "service", "ride_limit", *FLEET)


def read_stops(grid: Grid, name: str) -> tuple[Instance, list[str]]:
    """The instance of this name, and a note on each thing that was passed over or assumed."""
    table = _Table(grid)
    return table.instance(name), table.notes


class _Table:
    """A stop's number is its position in `_rows`."""

    def __init__(self, grid: Grid) -> None:
        if (top := header_row(grid)) is None:
            raise InputError(
                f"{grid.name} has no header with the columns request, type and the coordinates."
            )
        self._grid, self._header = grid, read_header(grid, top)
        self.notes: list[str] = []
        self._rows = body_of(grid, self._header, self.notes)
        self._stops = range(len(self._rows))
        self._numbers = Numbers(self._cells(*_AMOUNTS), grid.separator, self._cells("lat", "lon"))
        self._moments = Moments(self._cells("earliest", "latest"), self._numbers)
        self._roles = [self._role(stop) for stop in self._stops]
        self._ignored = list(self._header.ignored)

    def instance(self, name: str) -> Instance:
        places, is_geographic = list(map(self._location, self._stops)), self._header.is_geographic
        if DEPOT not in self._roles:
            raise InputError(f"{self._grid.name} has no row of the type 'depot'.")
        requests = tuple(self._request(*item, places) for item in self._members().items())
        fleet, speed = self._fleet()
        with self._at(None):
            if is_geographic:
                degrees.require_plausible(places)
            instance = Instance(
                *(name, tuple(places), requests, fleet),
                geographic=is_geographic,
                speed=speed,
                clock_times=self._moments.has_clock and not is_geographic,
            )
        self.notes += self._remarks(instance)
        return instance

    def _cell(self, stop: int, column: str) -> Cell:
        return self._header.cell(self._rows[stop], column)

    def _cells(self, *columns: str) -> list[Cell]:
        return [self._cell(stop, column) for column in columns for stop in self._stops]

    def _text(self, stop: int, column: str) -> str:
        text = text_of(self._cell(stop, column))
        return rearmed(text) if self._grid.separator else text

    def _has(self, stop: int, column: str) -> bool:
        return not is_blank(self._cell(stop, column))

    @contextmanager
    def _at(self, stop: int | None) -> Iterator[None]:
        """Errors within are of this stop or, with None, of the one that they name."""
        try:
            yield
        except InputError as error:
            if (at_fault := error.stop if stop is None else stop) is None:
                raise InputError(f"{self._grid.name}: {error}") from None
            raise self._error(at_fault, str(error)) from None

    def _error(self, stop: int, cause: str) -> InputError:
        return self._grid.error(self._rows[stop], cause)

    def _role(self, stop: int) -> str:
        if (role := role_of(text := self._text(stop, "type"))) is None:
            found = f"is {quoted(text)}" if text else "is empty"
            raise self._error(stop, f"The type {found}; it must be depot, pickup or delivery.")
        return role

    def _location(self, stop: int) -> Location:
        with self._at(stop):
            if self._header.is_geographic:
                y = degrees.read_degrees(self._cell(stop, "lat"), "latitude", self._numbers)
                x = degrees.read_degrees(self._cell(stop, "lon"), "longitude", self._numbers)
            else:
                x, y = (self._numbers.read(self._cell(stop, z), f"{z} coordinate") for z in "xy")
            service = self._duration(stop, "service", "service time") or 0.0
            name = self._text(stop, "name")
            return Location(x, y, self._load(stop), *self._window(stop), service, name)

    def _load(self, stop: int) -> float:
        load = (
            self._numbers.read(self._cell(stop, "load"), "load") if self._has(stop, "load") else 0
        )
        if self._roles[stop] == DEPOT and load:
            raise InputError(f"The depot has a load of {load:g}; leave it empty.")
        if self._roles[stop] == PICKUP and load < 0:
            raise InputError(f"The load of a pickup is {load:g}; it cannot be negative.")
        return 0.0 - abs(load) if self._roles[stop] == DELIVERY else float(load)

    def _window(self, stop: int) -> tuple[float, float]:
        ends = {"earliest": 0.0, "latest": math.inf}
        for end in filter(lambda end: self._has(stop, end), ends):
            ends[end] = self._moments.read(self._cell(stop, end), f"{end} time")
            if ends[end] < 0:
                raise InputError(f"The {end} time is {ends[end]:g}; it cannot be negative.")
        if ends["latest"] < ends["earliest"]:
            opens, closes = (self._text(stop, end) for end in ends)
            hint = " Write 2:00 on the next day as 26:00." * self._moments.has_clock
            raise InputError(f"The window ends at {closes}, before it starts at {opens}.{hint}")
        return ends["earliest"], ends["latest"]

    def _duration(self, stop: int, column: str, what: str) -> float | None:
        if not self._has(stop, column):
            return None
        if (value := duration(self._cell(stop, column), what, self._numbers)) < 0:
            raise InputError(f"The {what} is {value:g}; it cannot be negative.")
        return value

    def _members(self) -> dict[str, list[int]]:
        members: dict[str, list[int]] = {}
        for stop, role in enumerate(self._roles):
            if role != DEPOT:
                if not (name := self._text(stop, "request")):
                    raise self._error(stop, f"This {role} has no request. Each row needs its own.")
                members.setdefault(name, []).append(stop)
        return members

    def _request(self, name: str, stops: list[int], places: list[Location]) -> Request:
        """A delivery with no load gets, in `places`, what the others leave over."""
        pickups, deliveries = (
            tuple(stop for stop in stops if self._roles[stop] == role)
            for role in (PICKUP, DELIVERY)
        )
        if not (pickups and deliveries):
            has, lacks = (PICKUP, DELIVERY) if pickups else (DELIVERY, PICKUP)
            raise self._error(stops[0], f"Request {quoted(name)} has a {has} but no {lacks}.")
        collected, left = (sum(places[stop].load for stop in part) for part in (pickups, stops))
        unstated = [stop for stop in deliveries if not self._has(stop, "load")]
        if len(unstated) == 1 and left > 0:
            places[unstated[0]] = replace(places[unstated[0]], load=-left)
        elif abs(left) > TOLERANCE:
            raise self._error(
                (unstated or deliveries)[-1],
                f"The loads of request {quoted(name)} do not balance: it picks up {collected:g} "
                f"but delivers {collected - left:g}."
                + " Only one delivery can leave its load empty."
                * (len(unstated) > 1),
            )
        limit = None
        for stop in stops:
            with self._at(stop):
                own = self._duration(stop, "ride_limit", "ride limit")
                if None not in (own, limit) and own != limit:
                    raise InputError(f"Request {quoted(name)} has a second, different ride limit.")
                limit = limit if own is None else own
        with self._at(stops[0]):
            return Request(name, pickups, deliveries, limit)

    def _fleet(self) -> tuple[tuple[VehicleType, ...], float | None]:
        """And the speed. Depots that say nothing of their vehicles share one fleet."""
        first, *others = depots = [k for k, role in enumerate(self._roles) if role == DEPOT]
        columns = [column for column in FLEET if self._is_of_fleet(column, depots)]
        terms = [{c: self._term(k, c) for c in columns if self._has(k, c)} for k in depots]
        speeds = {each.pop("speed") for each in terms if "speed" in each}
        if len(speeds) > 1:
            raise self._error(others[-1], "The depots give different speeds; a table has only one.")
        fleet = []
        for depot, given in zip(depots, terms, strict=True):
            count, cost = given.get("vehicles"), given.get("fixed_cost", 0.0)
            with self._at(depot):
                if count is not None and not count.is_integer():
                    raise InputError(f"The number of vehicles is {count:g}; it must be whole.")
                limits = None if count is None else int(count), given.get("capacity")
                fleet.append(VehicleType(*limits, cost, depot, given.get("max_route")))
        shared = VehicleType(depot=first, other_depots=tuple(others))
        return tuple(fleet) if any(terms) else (shared,), next(iter(speeds), None)

    def _is_of_fleet(self, column: str, depots: list[int]) -> bool:
        """One that varies from stop to stop, such as a shop's capacity, is about something else."""
        of_depots = {self._text(stop, column) for stop in depots}
        if all(self._text(k, column) in of_depots for k in self._stops if self._has(k, column)):
            return True
        self._ignored.append(text_of(self._header.cell(self._header.row, column)))
        return False

    def _term(self, depot: int, column: str) -> float:
        with self._at(depot):
            if column == "max_route":
                return duration(self._cell(depot, column), "route duration", self._numbers)
            return self._numbers.read(self._cell(depot, column), column.replace("_", " "))

    def _remarks(self, instance: Instance) -> Iterator[str]:
        if ignored := self._ignored:
            titles = ", ".join(map(quoted, ignored[:12])) + ", and more" * (len(ignored) > 12)
            yield f"{'These columns were' if ignored[1:] else 'This column was'} ignored: {titles}."
        if self._moments.has_numbers_too:
            yield "The plain numbers among the clock times were taken as minutes after midnight."
        ends = [
            t for at in instance.locations for t in (at.earliest, at.latest) if 0 < t < math.inf
        ]
        if not self._moments.has_clock and look_like_clocks(ends, instance.geographic):
            yield "The windows were read as numbers. Write clock times with a colon, as in 8:30."
        if instance.geographic:
            yield degrees.whereabouts(instance.locations)
        elif degrees.look_like_degrees(instance.locations):
            yield "If x and y are degrees, call them lon and lat, to get distances in kilometres."
