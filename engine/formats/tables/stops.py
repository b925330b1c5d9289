"""From a table with a row for each location to an instance. Each error names its row."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from engine.errors import InputError
from engine.formats.tables import degrees
from engine.formats.tables.column_roles import FLEET_COLUMNS
from engine.formats.tables.columns import header_row, read_header
from engine.formats.tables.data_rows import data_rows
from engine.formats.tables.grid import Cell, Grid, text_of, unescape_formula
from engine.formats.tables.numbers import Numbers, is_blank
from engine.formats.tables.roles import DELIVERY, DEPOT, PICKUP, role_of
from engine.formats.tables.times import Moments, look_like_clocks, read_duration
from engine.formats.text import quoted
from engine.problem.instance import Instance, Location, Request, VehicleType
from engine.problem.numerics import TOLERANCE

_NUMERIC_COLUMNS = ("x", "y", "load", "earliest", "latest", "service", "ride_limit", *FLEET_COLUMNS)


def read_stops(grid: Grid, name: str) -> tuple[Instance, list[str], list[str]]:
    """Return the instance in a grid, notes on what was assumed, and the unused columns."""
    table = _StopTableReader(grid)
    return table.instance(name), table.notes, table.ignored


class _StopTableReader:
    """Reads one table of stops. The number of a stop is its position in `_rows`."""

    def __init__(self, grid: Grid) -> None:
        if (top := header_row(grid)) is None:
            raise InputError(
                f"{grid.name} has no header with the columns request, type and the coordinates."
            )
        self._grid = grid
        self._header = read_header(grid, top)
        self.notes: list[str] = []
        self._rows = data_rows(grid, self._header, self.notes)
        self._stops = range(len(self._rows))
        self._numbers = Numbers(
            self._cells(*_NUMERIC_COLUMNS), grid.separator, self._cells("lat", "lon")
        )
        self._times = Moments(self._cells("earliest", "latest"), self._numbers)
        self._roles = [self._role(stop) for stop in self._stops]
        self.ignored = list(self._header.ignored)

    def instance(self, name: str) -> Instance:
        """Build the instance under this name, and complete `notes`."""
        locations = [self._location(stop) for stop in self._stops]
        is_geographic = self._header.is_geographic
        if DEPOT not in self._roles:
            raise InputError(f"{self._grid.name} has no row of the type 'depot'.")
        requests = tuple(
            self._request(*item, locations) for item in self._stops_by_request().items()
        )
        fleet, speed = self._fleet()
        with self._errors_at(None):
            if is_geographic:
                degrees.require_plausible(locations)
            instance = Instance(
                name,
                tuple(locations),
                requests,
                fleet,
                geographic=is_geographic,
                speed=speed,
                clock_times=self._times.has_clock and not is_geographic,
            )
        self.notes += self._final_notes(instance)
        return instance

    def _cell(self, stop: int, column: str) -> Cell:
        return self._header.cell(self._rows[stop], column)

    def _cells(self, *columns: str) -> list[Cell]:
        return [self._cell(stop, column) for column in columns for stop in self._stops]

    def _text(self, stop: int, column: str) -> str:
        text = text_of(self._cell(stop, column))
        return unescape_formula(text) if self._grid.separator else text

    def _has(self, stop: int, column: str) -> bool:
        return not is_blank(self._cell(stop, column))

    @contextmanager
    def _errors_at(self, stop: int | None) -> Iterator[None]:
        """Add the row of this stop to any InputError.

        With None, use the stop that the error names.
        """
        try:
            yield
        except InputError as error:
            at_fault = error.stop if stop is None else stop
            if at_fault is None:
                raise InputError(f"{self._grid.name}: {error}") from None
            raise self._error(at_fault, str(error)) from None

    def _error(self, stop: int, cause: str) -> InputError:
        return self._grid.error(self._rows[stop], cause)

    def _role(self, stop: int) -> str:
        text = self._text(stop, "type")
        role = role_of(text)
        if role is None:
            found = f"is {quoted(text)}" if text else "is empty"
            raise self._error(stop, f"The type {found}; it must be depot, pickup or delivery.")
        return role

    def _location(self, stop: int) -> Location:
        with self._errors_at(stop):
            if self._header.is_geographic:
                y = degrees.read_degrees(self._cell(stop, "lat"), "latitude", self._numbers)
                x = degrees.read_degrees(self._cell(stop, "lon"), "longitude", self._numbers)
            else:
                x, y = (self._numbers.read(self._cell(stop, z), f"{z} coordinate") for z in "xy")
            service = self._duration(stop, "service", "service time") or 0.0
            name = self._text(stop, "name")
            return Location(x, y, self._load(stop), *self._window(stop), service, name)

    def _load(self, stop: int) -> float:
        """Return the load of a stop. That of a delivery is negative, whatever sign it was given."""
        load = 0.0
        if self._has(stop, "load"):
            load = self._numbers.read(self._cell(stop, "load"), "load")
        if self._roles[stop] == DEPOT and load:
            raise InputError(f"The depot has a load of {load:g}; leave it empty.")
        if self._roles[stop] == PICKUP and load < 0:
            raise InputError(f"The load of a pickup is {load:g}; it cannot be negative.")
        return 0.0 - abs(load) if self._roles[stop] == DELIVERY else float(load)

    def _window(self, stop: int) -> tuple[float, float]:
        ends = {"earliest": 0.0, "latest": math.inf}
        for end in ends:
            if not self._has(stop, end):
                continue
            ends[end] = self._times.read(self._cell(stop, end), f"{end} time")
            if ends[end] < 0:
                raise InputError(f"The {end} time is {ends[end]:g}; it cannot be negative.")
        if ends["latest"] < ends["earliest"]:
            opens, closes = (self._text(stop, end) for end in ends)
            hint = " Write 2:00 on the next day as 26:00." if self._times.has_clock else ""
            raise InputError(f"The window ends at {closes}, before it starts at {opens}.{hint}")
        return ends["earliest"], ends["latest"]

    def _duration(self, stop: int, column: str, what: str) -> float | None:
        if not self._has(stop, column):
            return None
        if (value := read_duration(self._cell(stop, column), what, self._numbers)) < 0:
            raise InputError(f"The {what} is {value:g}; it cannot be negative.")
        return value

    def _stops_by_request(self) -> dict[str, list[int]]:
        """Return the stops of each request, by the request's name."""
        members: dict[str, list[int]] = {}
        for stop, role in enumerate(self._roles):
            if role != DEPOT:
                if not (name := self._text(stop, "request")):
                    raise self._error(stop, f"This {role} has no request. Each row needs its own.")
                members.setdefault(name, []).append(stop)
        return members

    def _request(self, name: str, stops: list[int], locations: list[Location]) -> Request:
        """Build a request, and check that its loads balance.

        If one delivery has no load, it gets the remainder, and `locations` is updated in place.
        """
        pickups = tuple(stop for stop in stops if self._roles[stop] == PICKUP)
        deliveries = tuple(stop for stop in stops if self._roles[stop] == DELIVERY)
        if not (pickups and deliveries):
            has, lacks = (PICKUP, DELIVERY) if pickups else (DELIVERY, PICKUP)
            raise self._error(stops[0], f"Request {quoted(name)} has a {has} but no {lacks}.")
        collected = sum(locations[stop].load for stop in pickups)
        remainder = sum(locations[stop].load for stop in stops)
        unstated = [stop for stop in deliveries if not self._has(stop, "load")]
        if len(unstated) == 1 and remainder > 0:
            locations[unstated[0]] = replace(locations[unstated[0]], load=-remainder)
        elif abs(remainder) > TOLERANCE:
            hint = " Only one delivery can leave its load empty." if len(unstated) > 1 else ""
            raise self._error(
                (unstated or deliveries)[-1],
                f"The loads of request {quoted(name)} do not balance: it picks up {collected:g} "
                f"but delivers {collected - remainder:g}.{hint}",
            )
        limit = None
        for stop in stops:
            with self._errors_at(stop):
                own = self._duration(stop, "ride_limit", "ride limit")
                if None not in (own, limit) and own != limit:
                    raise InputError(f"Request {quoted(name)} has a second, different ride limit.")
                if own is not None:
                    limit = own
        with self._errors_at(stops[0]):
            return Request(name, pickups, deliveries, limit)

    def _fleet(self) -> tuple[tuple[VehicleType, ...], float | None]:
        """Return the vehicle types and the speed.

        If no depot says anything about its vehicles, all depots share one unlimited fleet.
        """
        depots = [stop for stop, role in enumerate(self._roles) if role == DEPOT]
        first, *others = depots
        columns = [column for column in FLEET_COLUMNS if self._describes_fleet(column, depots)]
        fleet_values = [
            {c: self._fleet_value(k, c) for c in columns if self._has(k, c)} for k in depots
        ]
        speeds = {each.pop("speed") for each in fleet_values if "speed" in each}
        if len(speeds) > 1:
            raise self._error(others[-1], "The depots give different speeds; a table has only one.")
        fleet = []
        for depot, given in zip(depots, fleet_values, strict=True):
            count = given.get("vehicles")
            cost = given.get("fixed_cost", 0.0)
            with self._errors_at(depot):
                if count is not None and not count.is_integer():
                    raise InputError(f"The number of vehicles is {count:g}; it must be whole.")
                whole_count = None if count is None else int(count)
                fleet.append(
                    VehicleType(
                        whole_count, given.get("capacity"), cost, depot, given.get("max_route")
                    )
                )
        if not any(fleet_values):
            fleet = [VehicleType(depot=first, other_depots=tuple(others))]
        return tuple(fleet), next(iter(speeds), None)

    def _describes_fleet(self, column: str, depots: list[int]) -> bool:
        """Return whether a column describes the vehicles, and record it as ignored if not.

        A column that varies from stop to stop, such as the capacity of a shop, means something
        else.
        """
        of_depots = {self._text(stop, column) for stop in depots}
        if all(self._text(k, column) in of_depots for k in self._stops if self._has(k, column)):
            return True
        self.ignored.append(text_of(self._header.cell(self._header.row, column)))
        return False

    def _fleet_value(self, depot: int, column: str) -> float:
        """Read the value of a fleet column in the row of a depot."""
        with self._errors_at(depot):
            if column == "max_route":
                return read_duration(self._cell(depot, column), "route duration", self._numbers)
            return self._numbers.read(self._cell(depot, column), column.replace("_", " "))

    def _final_notes(self, instance: Instance) -> Iterator[str]:
        """Yield notes on ignored columns, and on values that may have been misunderstood."""
        if ignored := self.ignored:
            titles = ", ".join(map(quoted, ignored[:12]))
            if len(ignored) > 12:
                titles += ", and more"
            subject = "These columns were" if len(ignored) > 1 else "This column was"
            yield f"{subject} ignored: {titles}."
        if self._times.has_numbers_too:
            yield "The plain numbers among the clock times were taken as minutes after midnight."
        ends = []
        for location in instance.locations:
            ends += [end for end in (location.earliest, location.latest) if 0 < end < math.inf]
        if not self._times.has_clock and look_like_clocks(ends, instance.geographic):
            yield "The windows were read as numbers. Write clock times with a colon, as in 8:30."
        if instance.geographic:
            yield degrees.describe_position(instance.locations)
        elif degrees.look_like_degrees(instance.locations):
            yield "If x and y are degrees, call them lon and lat, to get distances in kilometres."
