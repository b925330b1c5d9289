"""One small file in each instance format, and a way to spoil one line of it."""

MPDPTW_TEXT = """\
2 20
0 0 0 0 0 100 0 -1 -1
0 3 4 2 0 50 1 0 0
1 6 8 1 0 60 1 0 0
2 6 0 -3 20 90 2 1 0
3 -3 4.5 5 0 70 1 0 1
4 -6 0 -5 10 80 1 1 1
"""

LI_LIM_TEXT = """\
2\t20\t1
0\t0\t0\t0\t0\t100\t0\t0\t0
1\t3\t4\t-2\t20\t90\t1\t4\t0
2\t6\t8\t1\t0\t60\t1\t0\t3
3\t6\t0\t-1\t20\t90\t2\t2\t0
4\t-3\t4\t2\t0\t70\t1\t0\t1
"""


def with_line(text, number, replacement):
    """The file's bytes with line `number` replaced, or removed if `replacement` is None."""
    lines = text.splitlines()
    lines[number - 1 : number] = [] if replacement is None else [replacement]
    return "\n".join(lines).encode()


CORDEAU_TEXT = """\
2 4 90 3 30
0 0 0 0 0 0 100
1 3 4 1 2 0 50
2 6 8 1 1 0 60
3 6 0 2 -2 20 90
4 -3 4.5 1 -1 0 70
"""

PDPTW_TEXT = """\
NAME : small
TYPE : PDPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 15
EDGE_WEIGHT_TYPE : EXACT_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 0.5
PICKUP_AND_DELIVERY_SECTION
1 0 0 100 0 0 0
2 -7 20 90 1 3 0
3 7 0 60 2 0 2
DEPOT_SECTION
1
-1
EOF
"""

SARTORI_TEXT = """\
NAME: small
LOCATION: Nowhere in particular
TYPE: PDPTW
SIZE: 3
ROUTE-TIME: 240
CAPACITY: 30
NODES
0 48.85 2.35 0 0 240 0 0 0
1 48.86 2.33 7 10 120 5 0 2
2 48.84 2.37 -7 20 200 5 1 0
EDGES
0 4 6
5 0 9
8 7 0
EOF
"""

VRPTW_TEXT = """\
NAME : small
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 15
SERVICE_TIME : 9
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 3
3 6 0
DEMAND_SECTION
1 0
2 4
3 5
TIME_WINDOW_SECTION
1 0 100
2 10 50
3 0 60
DEPOT_SECTION
1
-1
EOF
"""

VROOM_TEXT = """\
{
  "vehicles": [
    {"id": 1, "description": "Van", "start_index": 0, "end_index": 0, "capacity": [4],
     "time_window": [28800, 43200], "costs": {"fixed": 600}}
  ],
  "jobs": [{"id": 7, "location_index": 1, "delivery": [2], "service": 150}],
  "shipments": [
    {"amount": [3],
     "pickup": {"id": 1, "location_index": 1, "time_windows": [[32400, 36000]]},
     "delivery": {"id": 2, "location_index": 2, "description": "Office"}}
  ],
  "matrices": {"car": {"durations": [[0, 240, 540], [270, 0, 300], [600, 330, 0]]}}
}
"""
