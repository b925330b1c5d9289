"""The JSON input of VROOM: vehicles, jobs, shipments, and perhaps a matrix of travel times.

Its times are in seconds and become minutes. Its points are [longitude, latitude]. The locations of
the instance are the vehicles' starts and ends, then the jobs, then the two ends of each shipment.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from engine.errors import InputError
from engine.formats.embedding import LAID_OUT, laid_out
from engine.formats.instance_file import InstanceFile
from engine.formats.instance_format import InstanceFormat, read_only
from engine.formats.matrix_text import as_matrix, no_road_notes
from engine.formats.sizes import MAX_STOPS, require_stops
from engine.formats.tables.degrees import describe_position, require_plausible
from engine.formats.text import quoted
from engine.formats.versions import damage_in
from engine.formats.vroom_input import Costs, Problem, Task, Vehicle
from engine.problem.instance import Instance, Location, Request, VehicleType
from engine.problem.network import Floats
from engine.problem.numerics import MAX_VALUE

UNIX_TIMES = (1e8, 1e10)
"""The seconds from 1973 to 2286. A window that opens between them is in Unix time."""
SECONDS_PER_DAY = 86_400


class _Place(NamedTuple):
    """A location as the file gives it, with its times in seconds."""

    path: str
    """The keys that lead to it, for error messages."""
    point: list[float] | None
    row: int | None
    """Its row and column in the matrix."""
    window: list[float] | None
    service: float = 0.0
    load: float = 0.0
    name: str = ""


def recognises(content: dict[str, Any]) -> bool:
    """Return whether a JSON object has one of the lists of VROOM's input."""
    return bool(content.keys() & {"vehicles", "jobs", "shipments"})


def read_vroom(content: dict[str, Any], name: str) -> InstanceFile:
    """Return the instance in the decoded JSON of the file called `name`."""
    count = Counter({key: len(items) for key, items in content.items() if isinstance(items, list)})
    require_stops(count["jobs"] + 2 * count["shipments"], name)
    if count["vehicles"] > MAX_STOPS:
        raise InputError(f"{name} has more than {MAX_STOPS:,} vehicles.")
    try:
        problem = Problem.model_validate(content)
    except ValidationError as error:
        where, cause = damage_in(error)
        raise _error(name, where, cause.replace("Field required", "This key is missing")) from None
    return _Reader(problem, name).file()


def _error(name: str, path: str, cause: str) -> InputError:
    """Return an error about the value at `path` in the file called `name`."""
    return InputError(f"{name}{', at ' if path else ''}{path}: {cause.removesuffix('.')}.")


class _Reader:
    """Collects the locations of one file, and the notes on how it was read."""

    def __init__(self, problem: Problem, name: str) -> None:
        self._problem = problem
        self._name = name
        self._places: list[_Place] = []
        self._notes = ["Times were converted from VROOM's seconds to minutes."]
        self._seconds = self._durations()

    def file(self) -> InstanceFile:
        """Return the instance with its notes."""
        fleet = self._fleet()
        requests = tuple(self._requests())
        self._require_fleet_for_cargo(fleet)
        points = [place.point for place in self._places if place.point]
        has_points = len(points) == len(self._places)
        locations = [self._location(place, 0) for place in self._places]
        # With a matrix the points serve only the map, and need not be degrees.
        is_geographic = has_points and all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)
        matrix = None if self._seconds is None else as_matrix(self._minutes(self._seconds))
        try:
            if matrix is None:
                require_plausible(locations)
            instance = Instance(
                PurePath(self._name).stem,
                tuple(locations),
                requests,
                fleet,
                matrix,
                geographic=is_geographic,
                clock_times=not is_geographic,
            )
        except InputError as error:
            path = "" if error.stop is None else self._places[error.stop].path
            cause = str(error).partition(" If these are not degrees")[0]
            order = " VROOM's order is [longitude, latitude]" if "itude" in cause else ""
            raise _error(self._name, path, cause + order) from None
        if origin := self._origin(instance):
            shifted = tuple(self._location(place, origin) for place in self._places)
            instance = replace(instance, locations=shifted)
        if matrix is None:
            self._notes.append("The file has no matrix, so travel does not follow roads.")
        self._notes += no_road_notes(instance)
        if is_geographic:
            self._notes.append(describe_position(locations))
        if not has_points:
            instance = laid_out(instance)
            self._notes.append(LAID_OUT)
        return InstanceFile(instance, VROOM, notes=tuple(self._notes), time_units=("seconds",))

    def _durations(self) -> Floats | None:
        """Return the file's matrix in seconds, or None if it has none. Null means no road."""
        problem, name = self._problem, self._name
        profile, *others = dict.fromkeys(vehicle.profile for vehicle in problem.vehicles)
        if others:
            listed = f"{quoted(profile)} and {quoted(others[0])}"
            raise _error(name, "vehicles", f"Several profiles are not supported: {listed}")
        if not problem.matrices and problem.matrix is None:
            if profile != "car":
                self._notes.append(f"The profile {quoted(profile)} sets no speed; --speed does.")
            return None
        if problem.matrices and problem.matrix is not None:
            raise _error(name, "", "It has both a 'matrix' and 'matrices'. Remove one")
        path = "matrices" if problem.matrices else "matrix"
        given = problem.matrices.get(profile) if problem.matrices else {"durations": problem.matrix}
        if not isinstance(given, dict) or not isinstance(rows := given.get("durations"), list):
            raise _error(name, path, f"There are no 'durations' for the profile {quoted(profile)}")
        for key, other in given.items():
            if key == "distances":
                self._notes.append("The 'distances' are not used: the cost is the travel time.")
            elif other is not None and other != rows:
                cause = "is not supported: the travel times are also the costs"
                raise _error(name, path, f"The matrix {quoted(key)} {cause}")
        require_stops(len(rows) - 1, name, with_matrix=True)
        for i, row in enumerate(rows):
            if not isinstance(row, list) or len(row) != len(rows):
                raise _error(name, path, f"Row {i} must have {len(rows)} values, one for each row")
            if not all(t is None or (type(t) in (int, float) and 0 <= t <= MAX_VALUE) for t in row):
                raise _error(name, path, f"Row {i} must have only times from 0 to 1e12, or null")
        return np.nan_to_num(np.array(rows, dtype=float), nan=math.inf)

    def _minutes(self, seconds: Floats) -> Floats:
        """Return the travel times between the locations, of which several may share a row."""
        require_stops(len(self._places) - 1, self._name, with_matrix=True)
        rows = np.array([place.row for place in self._places])
        minutes: Floats = seconds[np.ix_(rows, rows)] / 60
        minutes[np.isinf(minutes) & (rows[:, None] == rows)] = 0
        np.fill_diagonal(minutes, 0)
        return minutes

    def _key(self, place: _Place) -> tuple[float, ...]:
        """Return what decides the travel to a place: its row in the matrix, or else its point."""
        if self._seconds is None:
            if place.point is None:
                cause = "It needs [longitude, latitude], because the file has no matrix"
                raise _error(self._name, place.path, cause)
            return tuple(place.point)
        if place.row is None or place.row >= len(self._seconds):
            cause = f"It needs an index into the matrix, from 0 to {len(self._seconds) - 1}"
            raise _error(self._name, place.path, cause)
        return (place.row,)

    def _fleet(self) -> tuple[VehicleType, ...]:
        """Return the types of the vehicles. Equal vehicles share a type.

        The working hours of a vehicle become the opening hours of its start and its end. So one
        place becomes several depots if its vehicles have different hours.
        """
        numbers: dict[tuple[Any, ...], int] = {}

        def number(role: str, place: _Place) -> int:
            key = (role, self._key(place), *(place.window or ()))
            if key not in numbers:
                numbers[key] = len(self._places)
                self._places.append(place._replace(name=role))
            return numbers[key]

        names = defaultdict(list)
        for k, vehicle in enumerate(self._problem.vehicles):
            path, hours = f"vehicles.{k}", vehicle.time_window
            start = _Place(f"{path}.start", vehicle.start, vehicle.start_index, hours)
            end = _Place(f"{path}.end", vehicle.end, vehicle.end_index, hours)
            if start.point is None and start.row is None:
                raise _error(self._name, path, "A vehicle without a 'start' is not supported")
            kind = replace(self._rates(vehicle, path), depot=number("Start", start))
            if end.point is None and end.row is None:
                kind = replace(kind, returns=False)
            elif self._key(end) != self._key(start):
                kind = replace(kind, end=number("End", end))
            names[kind].append(vehicle.description)
        if not all(kind.returns for kind in names):
            self._notes.append("A vehicle without an 'end' finishes at its last stop.")
        if any(kind.fixed_cost or (kind.speed, kind.distance_cost) != (1, 1) for kind in names):
            self._notes.append(
                "The cost of travel is divided by the 'speed_factor', as its time is."
                if self._seconds is None
                else "Costs are VROOM's divided by 60, so by default a minute of travel costs 1."
            )
        return tuple(
            replace(kind, count=len(group), name=group[0] if len(set(group)) == 1 else "")
            for kind, group in names.items()
        )

    def _rates(self, vehicle: Vehicle, path: str) -> VehicleType:
        """Return a type with the capacity, the speed and the costs of a vehicle."""
        if self._seconds is None and vehicle.costs != Costs():
            cause = "The 'costs' refer to travel times by road, so they need 'matrices'"
            raise _error(self._name, path, cause)
        return VehicleType(
            capacity=vehicle.capacity[0] if vehicle.capacity else None,
            fixed_cost=vehicle.costs.fixed / 60,
            speed=vehicle.speed_factor,
            distance_cost=vehicle.costs.per_hour / 3600 / vehicle.speed_factor,
        )

    def _requests(self) -> Iterator[Request]:
        """Add the stops, and yield a request for each job and each shipment."""
        ids: set[tuple[str, int | None]] = set()

        def stop(kind: str, task: Task, path: str, load: float) -> tuple[int]:
            if task.id is not None and (kind, task.id) in ids:
                raise _error(self._name, path, f"Another {kind} has the id {task.id} too")
            ids.add((kind, task.id))
            window = task.time_windows[0] if task.time_windows else None
            place = _Place(path, task.location, task.location_index, window, task.service, load)
            self._key(place)
            name = task.description or ("" if task.id is None else f"{kind.title()} {task.id}")
            self._places.append(place._replace(name=name))
            return (len(self._places) - 1,)

        for k, job in enumerate(self._problem.jobs):
            load = float(sum(job.pickup) - sum(job.delivery or job.amount))
            stops = stop("job", job, f"jobs.{k}", load)
            name = f"J{k + 1 if job.id is None else job.id}"
            yield Request(name, stops, ()) if load > 0 else Request(name, (), stops)
        for k, shipment in enumerate(self._problem.shipments):
            load, pickup = float(sum(shipment.amount)), shipment.pickup
            yield Request(
                f"S{k + 1 if pickup.id is None else pickup.id}",
                stop("pickup", pickup, f"shipments.{k}.pickup", load),
                stop("delivery", shipment.delivery, f"shipments.{k}.delivery", 0 - load),
            )

    def _require_fleet_for_cargo(self, fleet: tuple[VehicleType, ...]) -> None:
        """Refuse cargo that a vehicle cannot unload, and a capacity that seems to be forgotten."""
        collected = [k for k, job in enumerate(self._problem.jobs) if any(job.pickup)]
        if collected and not all(vehicles.returns for vehicles in fleet):
            cause = "A job's 'pickup' is not supported unless every vehicle has an 'end' to unload"
            raise _error(self._name, f"jobs.{collected[0]}", cause)
        stated = [bool(vehicle.capacity) for vehicle in self._problem.vehicles]
        if len(set(stated)) > 1 and any(place.load for place in self._places):
            cause = "It has no 'capacity', although other vehicles have one"
            raise _error(self._name, f"vehicles.{stated.index(False)}", cause)

    def _origin(self, instance: Instance) -> float:
        """Return the second from which time is counted: 0, or a midnight before all Unix times."""
        windows = [(at.path, at.window[0], at.window[1]) for at in self._places if at.window]
        if all(opens < UNIX_TIMES[0] for _, opens, _ in windows):
            return 0
        for path, opens, closes in windows:
            if opens > UNIX_TIMES[1] or closes < UNIX_TIMES[0]:
                cause = "All windows must be in seconds, either of Unix time or from 0"
                raise _error(self._name, path, cause)
        first = min(opens if opens >= UNIX_TIMES[0] else closes for _, opens, closes in windows)
        if any(60 * instance.locations[k].earliest < UNIX_TIMES[0] for k in instance.depots):
            # A vehicle without working hours may leave a whole route before the first window.
            roads = instance.distances[np.isfinite(instance.distances)]
            trip = roads.max() / min(map(instance.speed_of, instance.fleet))
            first -= 60 * sum(trip + instance.locations[stop].service for stop in instance.stops)
        origin = max(0, first) // SECONDS_PER_DAY * SECONDS_PER_DAY
        day = datetime.fromtimestamp(origin, UTC).date()
        self._notes.append(f"The windows are Unix times. Clock times count from {day} 0:00 UTC.")
        return origin

    @staticmethod
    def _location(place: _Place, origin: float) -> Location:
        """Return a place as a location whose times are minutes after the second `origin`."""
        x, y = place.point or (0.0, 0.0)
        opens, closes = (max(0.0, t - origin) / 60 for t in place.window or (0, math.inf))
        return Location(x, y, place.load, opens, closes, place.service / 60, place.name)


VROOM = InstanceFormat(
    name="vroom",
    title="VROOM",
    explanation='A JSON object with "vehicles", and with "shipments" or "jobs".',
    suffixes=(".json",),
    format=read_only,
)
