"""Tables with one row for each order, with deliveries or pickups only, or without coordinates."""

import pytest

from engine.formats.convert import convert
from engine.formats.sizes import MAX_STOPS
from engine.formats.tables.table_error import TableError
from engine.problem.instance import VehicleType
from tests.engine.formats.table_files import opened, read, rows_of, typed, workbook

DEPOT = (48.2, 16.37)
PLACES = "48.21,16.36,48.23,16.4"
PLANAR = "order,pickup_x,pickup_y,delivery_x,delivery_y,weight"


def requests_of(instance):
    return [(r.name, r.pickups, r.deliveries) for r in instance.requests]


@pytest.mark.parametrize(
    "titles",
    [
        "pickup_lat,pickup_lon,delivery_lat,delivery_lon",
        "Pick-up Latitude,Pick-up Longitude,Drop-off Latitude,Drop-off Longitude",
        "originLat,originLng,destinationLat,destinationLng",
        "from_lat,from_lon,to_lat,to_lon",
        "start_lat,start_lng,end_lat,end_lng",
        "lat_pickup,lon_pickup,lat_dropoff,lon_dropoff",
        "Restaurant_latitude,Restaurant_longitude,Delivery_location_latitude,Delivery_location_longitude",
        "PU_LAT,PU_LON,DO_LAT,DO_LON",
    ],
)
def test_the_usual_titles_are_recognised(titles):
    instance = read(f"{titles}\n{PLACES}", depot=DEPOT)
    assert [(at.y, at.x) for at in instance.locations] == [DEPOT, (48.21, 16.36), (48.23, 16.4)]
    assert requests_of(instance) == [("1", (1,), (2,))]


def test_each_end_has_its_own_name_window_and_service():
    text = (
        "order,pickup_x,pickup_y,drop_x,drop_y,pickup_address,customer,ready,pickup_tw_end,"
        "Earliest delivery,deadline,service,dropoff_service_s,capacity\n"
        "# 7,1,2,3,4,Mill,Ann,8:00,8:30,9:00,9:30,5 min,90,4"
    )
    instance = read(text, depot=(0, 0))
    ends = [(at.name, at.earliest, at.latest, at.service) for at in instance.locations[1:]]
    assert ends == [("Mill", 480, 510, 5), ("Ann", 540, 570, 1.5)]
    assert instance.fleet == (VehicleType(capacity=4),)
    assert read(workbook(Orders=typed(rows_of(text))), depot=(0, 0)) == instance


def test_rows_that_share_an_order_and_one_end_are_one_request():
    rows = "A,1,0,9,0,1\nB,3,0,7,0,4\nA,2,0,9.0,0,2\nB,3,0,8,0,5\nA,2,0,9,0,8"
    instance = read(f"{PLANAR}\n{rows}", depot=(0, 0))
    assert requests_of(instance) == [("A", (1, 2), (3,)), ("B", (4,), (5, 6))]
    assert [at.load for at in instance.locations] == [0, 1, 10, -11, 9, -4, -5]


def test_the_depot_may_be_a_row_among_the_orders():
    text = f"{PLANAR},pickup_earliest,vehicles\nA,1,0,9,0,1,,\nDepot,5,5,,,,8:00,2"
    instance = read(text)
    assert (instance.locations[0].x, instance.locations[0].earliest) == (5, 480)
    assert instance.fleet == (VehicleType(2),)
    assert read(text.replace("5,5", ","), depot=(5, 5)) == instance
    with pytest.raises(TableError, match=r"has its own depot\. Leave out --depot"):
        read(text, depot=(0, 0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{PLANAR}\nA,1,0,9,0,1\nA,2,0,8,0,1", "row 3: .* share neither.* ignore=order"),
        (f"{PLANAR}\nA,1,0,9,0,1\n,2,0,9,0,1", "row 3: This order has no name"),
        (f"{PLANAR}\nA,1,0,9,0,1\nB,2,0,,0,1", "row 3: The x coordinate is missing"),
        (f"{PLANAR}\nA,1,0,9,0,1\nA,2,0,9,0,x", "row 3: The load is 'x'"),
        (f"{PLANAR},due\nA,1,0,9,0,1,50\nA,2,0,9,0,1,60", "row 3: .* in row 2, but .* 'due'"),
        (
            f"{PLANAR},tw_start\nA,1,0,9,0,1,50",
            "for the pickup or the delivery.* delivery_earliest",
        ),
        (f"{PLANAR},pickup_time\nA,1,0,9,0,1,8:00", "'pickup_time' looks like a time"),
        (f"{PLANAR},pickup\nA,1,0,9,0,1,8:00", "'pickup' looks like a time"),
        ("pickup_x,pickup_y,delivery_x\n1,0,9", "coordinates .* of the delivery.* delivery_y="),
        ("pickup_x,pickup_y,delivery_address\n1,0,Elm St", "does not look up addresses"),
        ("pickup_x,pickup_y,x,y\n1,0,9,0", "'x' looks like the coordinates of the other end"),
        ("pickup_x,pickup_y,kunde_x,kunde_y\n1,0,9,0", "'kunde_x' looks like the coordinates"),
        ("pickup_x,pickup_y,Lieferanschrift / address\n1,0,Elm St", "may be the other end"),
        ("pickup_x,pickup_y,delivery_due\n1,0,50", "'delivery_due' is about the delivery"),
        (f"{PLANAR}\nA,1,0,9,0,1\nTotal,1,0,9,0,1", "row 3: This row looks like a total"),
        (f"{PLANAR},duration\nA,1,0,9,0,1,25", "Is the column 'duration' meant as 'service'"),
        ("to_x,to_y,service,delivery_service\n1,0,5,7", "'service' looks like a second service"),
        ("type,to_x,to_y\npickup,1,0\ndelivery,2,0", "'type' has pickups and deliveries"),
        ("order,pickup_address,delivery_address\nA,Elm St,Oak St", "addresses but no coordinates"),
        ("customer,address,weight\nAnn,Elm St,4", "addresses but no coordinates"),
        ("id,x,y,demand\n1,1,0,4", "no column for 'type'.* For deliveries from the depot"),
    ],
)
def test_an_unclear_order_is_refused(text, message):
    with pytest.raises(TableError, match=message):
        read(text, depot=(0, 0))


def test_a_first_order_is_not_taken_for_the_header():
    columns = (("delivery_x", "column 1"), ("delivery_y", "column 2"))
    with pytest.raises(TableError, match="row 1: This row holds values"):
        read("1,0\n2,0\n3,0", column=columns, depot=(0, 0))


def test_with_only_one_end_a_window_needs_no_side():
    columns = (("delivery_x", "x"), ("delivery_y", "y"))
    at = read("x,y,earliest,latest\n1,0,30,60", column=columns, depot=(0, 0)).locations[1]
    assert (at.earliest, at.latest) == (30, 60)


def test_a_swapped_depot_is_blamed_on_the_option():
    with pytest.raises(TableError, match=r"the depot: .* look swapped.* --depot"):
        read(f"from_lat,from_lon,to_lat,to_lon\n{PLACES}", depot=DEPOT[::-1])


def test_the_limit_on_stops_counts_both_ends_of_an_order():
    rows = "".join(f"\n{k},1,0,2,0,1" for k in range(MAX_STOPS // 2 + 1))
    with pytest.raises(TableError, match="more than 5,000 stops"):
        read(PLANAR + rows, depot=(0, 0))


@pytest.mark.parametrize(("side", "cargo"), [("delivery", (4, 0)), ("pickup", (0, 4))])
def test_with_only_one_end_the_cargo_comes_from_or_goes_to_the_depot(side, cargo):
    instance = read(f"type,x,y,load\n{side},1,0,4\n{side},2,0,5", depot=(0, 0))
    assert instance.cargo(instance.requests[0]) == cargo and len(instance.requests) == 2
    assert read(f"{side}_x,{side}_y,load\n1,0,4\n2,0,5", depot=(0, 0)) == instance
    assert read(convert(instance, "csv").content) == instance


def test_a_table_without_coordinates_waits_for_a_matrix():
    file = opened("order,pickup_address,delivery_address\ndepot,Yard,\nA,Elm St,Oak St")
    assert file.needs_matrix
    assert [at.name for at in file.stated.locations] == ["Yard", "Elm St", "Oak St"]
    with pytest.raises(TableError, match=r"does not look up addresses.* --matrix"):
        file.instance()
