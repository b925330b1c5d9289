"""How large an input may be. Each limit is far above real use, and is checked before the work."""

from engine.errors import InputError
from engine.problem.instance import Instance

MOST_STOPS = 5_000
"""The table of distances grows with the square of this."""
MOST_STOPS_WITH_MATRIX = 2_000
MOST_STOPS_IN_A_REQUEST = 100
MOST_VEHICLE_KINDS = 200
"""Vehicle types, each counted once for each of its depots."""
LONGEST_NAME = 500

LARGEST_FILE = 100_000_000
"""In bytes, of JSON, workbooks, GeoPackages and archives."""
LARGEST_TEXT = 20_000_000
"""A published instance with 1,000 stops has about 35,000 bytes."""
LARGEST_TOML = 1_000_000
MOST_LINES = 100_000
MOST_ROWS = 1_100_000
"""With the empty ones, of which a spreadsheet may save a million."""
LONGEST_LINE = 200_000
MOST_CELLS = 4_100_000

DEEPEST_JSON = 32
MOST_JSON_VALUES = 10_000_000
"""A string counts as 3, a list as 3 and an object as 6, for the memory that they take."""

MOST_MEMBERS = 5_000
"""Of a zip archive."""
LARGEST_UNPACKED = 500_000_000


def require_stops(count: int, name: str, *, with_matrix: bool = False) -> None:
    """`name` stands for the file."""
    if count > (most := MOST_STOPS_WITH_MATRIX if with_matrix else MOST_STOPS):
        kind = "an instance with a travel matrix" if with_matrix else "an instance"
        raise InputError(f"{name} has more than {most:,} stops, the most that {kind} can have.")


def require_within_limits(instance: Instance, name: str) -> None:
    require_stops(len(instance.locations) - 1, name, with_matrix=instance.matrix is not None)
    parts = (*instance.locations, *instance.requests, *instance.fleet)
    if any(len(getattr(part, "name", "")) > LONGEST_NAME for part in parts):
        raise InputError(f"{name} has a name of more than {LONGEST_NAME} characters.")
    for request in instance.requests:
        if len(request.stops) > MOST_STOPS_IN_A_REQUEST:
            raise InputError(
                f"{name}: Request {request.name} has {len(request.stops):,} pickups and "
                f"deliveries; a request can have at most {MOST_STOPS_IN_A_REQUEST}."
            )
    if sum(len(vehicles.depots) for vehicles in instance.fleet) > MOST_VEHICLE_KINDS:
        raise InputError(
            f"{name} has more than {MOST_VEHICLE_KINDS} combinations of vehicle type and depot."
        )


def require_bytes(size: int, limit: int, name: str) -> None:
    if size > limit:
        raise InputError(f"{name} is larger than {limit / 1e6:g} MB.")
