"""How large an input may be. Each limit is far above real use, and is checked before the work."""

from engine.errors import InputError
from engine.problem.instance import Instance

MAX_STOPS = 5_000
"""The distance matrix grows with the square of the number of stops."""
MAX_STOPS_WITH_MATRIX = 2_000
MAX_STOPS_IN_A_REQUEST = 100
MAX_VEHICLE_KINDS = 200
"""The limit on vehicle types, where each type counts once for each of its depots."""
MAX_NAME_LENGTH = 500

MAX_FILE_BYTES = 100_000_000
"""The limit for JSON files, workbooks, GeoPackages and archives."""
MAX_TEXT_BYTES = 20_000_000
"""The limit for text files. A published instance with 1,000 stops has about 35,000 bytes."""
MAX_TOML_BYTES = 1_000_000
MAX_LINES = 100_000
MAX_ROWS = 1_100_000
"""This includes empty rows, of which a spreadsheet may save a million."""
MAX_LINE_LENGTH = 200_000
MAX_CELLS = 4_100_000

MAX_JSON_DEPTH = 32
MAX_JSON_VALUES = 10_000_000
"""A string counts as 3, a list as 3 and an object as 6, for the memory that they take."""

MAX_MEMBERS = 5_000
"""The limit on the number of files in a zip archive."""
MAX_UNPACKED_BYTES = 500_000_000


def require_stops(count: int, name: str, *, with_matrix: bool = False) -> None:
    """Refuse a file with too many stops. The error calls the file `name`."""
    limit = MAX_STOPS_WITH_MATRIX if with_matrix else MAX_STOPS
    if count > limit:
        kind = "an instance with a travel matrix" if with_matrix else "an instance"
        raise InputError(f"{name} has more than {limit:,} stops, the most that {kind} can have.")


def require_within_limits(instance: Instance, name: str) -> None:
    """Refuse an instance with too many stops or vehicle types, or too long a name or request."""
    require_stops(len(instance.locations) - 1, name, with_matrix=instance.matrix is not None)
    parts = (*instance.locations, *instance.requests, *instance.fleet)
    if any(len(getattr(part, "name", "")) > MAX_NAME_LENGTH for part in parts):
        raise InputError(f"{name} has a name of more than {MAX_NAME_LENGTH} characters.")
    for request in instance.requests:
        if len(request.stops) > MAX_STOPS_IN_A_REQUEST:
            raise InputError(
                f"{name}: Request {request.name} has {len(request.stops):,} pickups and "
                f"deliveries; a request can have at most {MAX_STOPS_IN_A_REQUEST}."
            )
    if sum(len(vehicles.depots) for vehicles in instance.fleet) > MAX_VEHICLE_KINDS:
        raise InputError(
            f"{name} has more than {MAX_VEHICLE_KINDS} combinations of vehicle type and depot."
        )


def require_bytes(size: int, limit: int, name: str) -> None:
    """Refuse a file of more than `limit` bytes. The error calls the file `name`."""
    if size > limit:
        raise InputError(f"{name} is larger than {limit / 1e6:g} MB.")
