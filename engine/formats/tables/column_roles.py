"""The roles that a column can have, and the titles under which each one is recognised."""

from dataclasses import dataclass

IGNORE = "ignore"
SIDES = ("pickup", "delivery")
"""The two ends of an order. A role such as "pickup_lat" is a side and a role of a stop."""
SIDED_ROLES = ("name", "lat", "lon", "x", "y", "earliest", "latest", "service")
COORDINATES = ("x", "y", "lat", "lon")
FLEET_COLUMNS = ("vehicles", "capacity", "fixed_cost", "max_route", "speed")
"""The columns that describe the vehicles. Their values are in the row of a depot."""


@dataclass(frozen=True)
class ColumnRole:
    """What a column of a table can hold."""

    name: str
    """The word that `--column` accepts."""
    title: str
    """A plain title for a list of choices."""
    synonyms: str = ""
    """Titles that surely mean this role. Case, accents, spaces and punctuation are ignored."""
    possible_synonyms: str = ""
    """Titles that count only if no sure one is present."""


_STOP_ROLES = (
    ColumnRole(
        "request",
        "Request or order",
        "request_id request_no request_number request_name req order order_id order_no "
        "order_number job job_id shipment shipment_id booking booking_id auftrag commande pedido",
        "id trip trip_id reference ref",
    ),
    ColumnRole(
        "type",
        "Type of the row (depot, pickup, delivery or end)",
        "stop_type location_type kind role action activity operation typ tipo",
        "stop category",
    ),
    ColumnRole(
        "name",
        "Name of the place",
        "stop_name location_name label nom nombre nome",
        "place location site customer address description title",
    ),
    ColumnRole("x", "x coordinate", "x_coord x_coordinate coord_x pos_x x_pos easting"),
    ColumnRole("y", "y coordinate", "y_coord y_coordinate coord_y pos_y y_pos northing"),
    ColumnRole("lat", "Latitude", "latitude latitud breitengrad", "breite"),
    ColumnRole("lon", "Longitude", "lng long longitude longitud langengrad", "lange"),
    ColumnRole(
        "load",
        "Load",
        "demand quantity qty menge quantite cantidad",
        "amount weight volume size units parcels pallets passengers passenger_count wt "
        "order_weight order_wt total_weight order_size order_quantity gewicht poids peso",
    ),
    ColumnRole(
        "earliest",
        "Earliest time",
        "earliest_time earliest_start earliest_arrival ready ready_time tw_start tw_open tw_from "
        "tw_early window_start window_open window_from time_window_start time_from start_time "
        "open_time opening_time not_before",
        "start from open opens opening early begin von after",
    ),
    ColumnRole(
        "latest",
        "Latest time",
        "latest_time latest_start latest_arrival due due_time due_date deadline tw_end tw_close "
        "tw_to tw_late window_end window_close window_to time_window_end time_to end_time "
        "close_time closing_time not_after",
        "end to until close closes closing late bis before",
    ),
    ColumnRole(
        "service",
        "Service time",
        "service_time service_duration dwell dwell_time stop_time handling_time",
        "duration",
    ),
    ColumnRole("ride_limit", "Ride limit", "max_ride max_ride_time"),
    ColumnRole(
        "vehicles",
        "Number of vehicles",
        "fleet_size number_of_vehicles",
        "num_vehicles vehicle_count",
    ),
    ColumnRole(
        "capacity", "Capacity of a vehicle", "vehicle_capacity", "max_load max_weight payload"
    ),
    ColumnRole("fixed_cost", "Fixed cost of a vehicle", "vehicle_cost cost_per_vehicle"),
    ColumnRole(
        "max_route",
        "Maximum duration of a route",
        "route_duration max_duration max_route_duration",
    ),
    ColumnRole("speed", "Speed"),
)
COLUMNS = tuple(role.name for role in _STOP_ROLES)
"""The roles of a table with one row for each location, in the order in which they are written."""
_TITLES = {role.name: role.title for role in _STOP_ROLES}
_ORDER_ROLES = tuple(
    ColumnRole(f"{side}_{name}", f"{side.capitalize()}: {_TITLES[name].lower()}")
    for side in SIDES
    for name in SIDED_ROLES
)
ROLES = {role.name: role for role in (*_STOP_ROLES, *_ORDER_ROLES, ColumnRole(IGNORE, "Ignore"))}
"""Every role that `--column` accepts, by name, in the order in which to offer them."""
