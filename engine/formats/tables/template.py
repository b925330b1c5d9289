"""The instance of the template: a few rows, with an example of each of the usual columns."""

from engine.problem.instance import Instance, Location, Request, VehicleType

HOUR = 60
TEMPLATE = Instance(
    "template",
    (
        Location(9.19, 45.465, 0, 8 * HOUR, 18 * HOUR, 0, "Yard"),
        Location(9.172, 45.478, 2, 8.5 * HOUR, 10 * HOUR, 5, "Bakery"),
        Location(9.204, 45.483, 1, 8.5 * HOUR, 11 * HOUR, 5, "Florist"),
        Location(9.221, 45.462, -3, 9 * HOUR, 12 * HOUR, 5, "Office"),
        Location(9.198, 45.449, 4, service=10, name="Market"),
        Location(9.166, 45.455, -4, 11 * HOUR, 14.25 * HOUR, 5, "School"),
    ),
    (Request("A", (1, 2), (3,)), Request("B", (4,), (5,))),
    (VehicleType(count=2, capacity=10),),
    geographic=True,
    speed=25,
)
