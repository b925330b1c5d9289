"""The objects of VROOM's JSON input, with the keys that the problem can express.

Any other key is refused by name, since ignoring it could change the problem.
"""

from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from engine.formats.tables.grid import text_of
from engine.formats.text import quoted
from engine.problem.numerics import MAX_VALUE

_UNSUPPORTED = {
    "skills": ([], "any vehicle may serve any request"),
    "priority": (0, "every request must be served"),
    "breaks": ([], "drivers take no breaks"),
    "steps": ([], "no route can be given in advance"),
    "setup": (0, "a stop has only a service time, whatever the stop before it"),
    "setup_per_type": ({}, "a stop takes the same time with any vehicle"),
    "service_per_type": ({}, "a stop takes the same time with any vehicle"),
    "max_tasks": (None, "a route may have any number of stops"),
    "max_travel_time": (None, "a route has no limit on its travel time alone"),
    "max_distance": (None, "a route has no limit on its length"),
    "per_km": (0, "the cost of travel depends only on its time"),
    "per_task_hour": (0, "service has no cost"),
}
"""For each key, the value with which it has no effect, and what holds here instead."""


def _at_most_one(what: str) -> AfterValidator:
    """Return a validator for a list whose further items would be `what`."""

    def check(items: list[Any]) -> list[Any]:
        if len(items) > 1:
            raise ValueError(f"Several {what} are not supported, and there are {len(items):,}")
        return items

    return AfterValidator(check)


def _in_order(window: list[float]) -> list[float]:
    if window[1] < window[0]:
        raise ValueError(f"The window ends at {window[1]:.15g}, before it starts")
    return window


def _whole(value: Any) -> Any:
    """Return 3.0 as 3, since data frames write whole numbers in that way."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


Amount = Annotated[float, Field(ge=0, le=MAX_VALUE)]
Amounts = Annotated[list[Amount], _at_most_one("capacities or amounts")]
Window = Annotated[list[Amount], Field(min_length=2, max_length=2), AfterValidator(_in_order)]
Point = Annotated[list[float], Field(min_length=2, max_length=2)]
Index = Annotated[int, Field(ge=0, lt=2**64), BeforeValidator(_whole)]
Text = Annotated[str, AfterValidator(text_of)]


class _Object(BaseModel):
    """A JSON object that has only known keys. A key whose value is null counts as missing."""

    model_config = ConfigDict(strict=True, allow_inf_nan=False, frozen=True)
    without_effect: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="before")
    @classmethod
    def _refuse_other_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError("An object in braces was expected")
        given = {key: value for key, value in given.items() if value is not None}
        for key, value in given.items():
            if key in cls.model_fields or key in cls.without_effect:
                continue
            if key not in _UNSUPPORTED:
                raise ValueError(f"The key {quoted(key)} is unknown, and may change the problem")
            neutral, instead = _UNSUPPORTED[key]
            if value != neutral:
                raise ValueError(
                    f"The key {key!r} is not supported: {instead}. "
                    "Remove it to solve the problem without it"
                )
        return given


class Task(_Object):
    """A visit to one place: a job, or one end of a shipment."""

    id: Index | None = None
    description: Text = ""
    location: Point | None = None
    location_index: Index | None = None
    service: Amount = 0
    time_windows: Annotated[list[Window], _at_most_one("time windows at one stop")] = []


class Job(Task):
    """A task whose cargo comes from the vehicle's start, or goes to its end."""

    delivery: Amounts = []
    pickup: Amounts = []
    amount: Amounts = []
    """The earlier name of `delivery`."""

    @model_validator(mode="after")
    def _require_one_direction(self) -> "Job":
        if self.amount and (self.delivery or self.pickup):
            raise ValueError("A job cannot have an 'amount' beside a 'delivery' or a 'pickup'")
        if any(self.delivery) and any(self.pickup):
            raise ValueError(
                "A job with both a 'delivery' and a 'pickup' is not supported: a stop either loads "
                "or unloads. Two jobs at one place can do both, but may get different vehicles"
            )
        return self


class Shipment(_Object):
    """A pickup and its delivery."""

    pickup: Task
    delivery: Task
    amount: Amounts = []


class Costs(_Object):
    """The costs of a vehicle. By default, a second of travel costs 1."""

    fixed: Amount = 0
    per_hour: Amount = 3600


class Vehicle(_Object):
    """One vehicle."""

    without_effect = ("type",)  # It only selects among the times "per type", which are refused.

    id: Index | None = None
    description: Text = ""
    profile: str = "car"
    start: Point | None = None
    start_index: Index | None = None
    end: Point | None = None
    end_index: Index | None = None
    capacity: Amounts = []
    time_window: Window | None = None
    speed_factor: Annotated[float, Field(ge=0.01, le=5)] = 1
    costs: Costs = Costs()


class Options(_Object):
    """The options of VROOM's server."""

    without_effect = ("g", "t", "x")  # The geometry of routes, threads, and the depth of search.


class Problem(_Object):
    """A whole file. Its matrices may have millions of values, and are checked separately."""

    vehicles: Annotated[list[Vehicle], Field(min_length=1)]
    jobs: list[Job] = []
    shipments: list[Shipment] = []
    matrices: dict[Any, Any] = {}
    matrix: Any = None
    """The earlier form of `matrices`: the durations for the profile "car"."""
    options: Options = Options()
