"""Order lists as dispatchers write them are read as they were meant, or refused."""

import pytest

from engine.formats.tables.table_error import TableError
from tests.engine.formats.table_files import read

DEPOT = (48.2, 16.37)


def orders(titles, *rows, **options):
    lines = [f"order,pickup_lat,pickup_lon,delivery_lat,delivery_lon,{titles}"]
    lines += [f"R{k},48.21,16.36,48.23,16.4,{row}" for k, row in enumerate(rows)]
    return read("\n".join(lines) + "\n", depot=DEPOT, **options)


@pytest.mark.parametrize(
    ("first", "second", "days"),
    [
        ("31/01/2030", "01/02/2030", 1),
        ("1/31/2030", "2/1/2030", 1),
        ("31-12-2029", "02-01-2030", 2),
        ("01.02.2030", "02.02.2030", 1),
        ("2030/01/31", "2030/2/1", 1),
        ("01/02/2030", "01/02/2030", 0),
    ],
)
def test_dates_are_read_if_the_order_of_day_and_month_is_clear(first, second, days):
    _, pickup, delivery = orders("ready,due", f"{first} 8:00,{second} 2:15 PM").locations
    assert (pickup.earliest, delivery.latest) == (480, days * 1440 + 855)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ("01/02/2030 8:00,02/02/2030 9:00", "could start with the day or with the month"),
        ("13/01/2030 8:00,01/14/2030 9:00", "and others with the month"),
        ("31/01/2030 8:00,2030-01-02 9:00", "has another form"),
        ("30/02/2030 8:00,", "The date 30/02/2030 does not exist"),
        ("31/01/2030 8:00,31/01/2030", "the start or the end of that day"),
        ("2030-01-31T08:00Z,12:00", "are in UTC"),
        ("2030-01-31 22:00,2:00", "2:00 has no date, and is before the pickup opens at 22:00"),
        ("9:00,5:00", "afternoon as in 17:00, and the next day as in 29:00"),
        ("0.333,0.5", "format the cells as times"),
    ],
)
def test_times_with_two_meanings_are_refused(times, message):
    with pytest.raises(TableError, match=message):
        orders("ready,due", times)


@pytest.mark.parametrize(("due", "latest"), [("17:00", 1020), ("29:00", 1740), ("5:00 AM", 1740)])
def test_the_afternoon_and_the_next_day_can_be_stated(due, latest):
    assert orders("ready,due", f"9:00,{due}").locations[2].latest == latest


def test_a_date_in_the_night_needs_dates_in_the_hours_of_the_depot():
    text = (
        "type,lat,lon,earliest,latest\ndepot,48.2,16.37,{}\ndelivery,48.21,16.36,2030-02-01 1:00,\n"
    )
    with pytest.raises(TableError, match="Write a date with every time"):
        read(text.format("20:00,4:00"))
    assert read(text.format("2030-01-31 20:00,2030-02-01 4:00")).locations[1].earliest == 1500


@pytest.mark.parametrize(
    ("titles", "rows", "message"),
    [
        ("weight,uom", ("2,t", "500,kg"), "gives units"),
        ("weight,weight_unit,capacity (kg)", ("2,t,3000",), "gives units"),
        ("service,service_unit", ("90,sec",), "gives units"),
        ("date", ("31 Jan 2030", "1 Feb 2030"), "several dates"),
        ("Delivery day", ("Mon", "Tue"), "several dates"),
        ("planned", ("2030/01/30", "2030/01/31"), "several dates"),
        ("pickup_date,delivery_date", ("2030-01-30,2030-01-31",), "several dates"),
        ("Termin", ("8-12 Uhr",), "'delivery_earliest' and 'delivery_latest'"),
        ("Pickup Time Window", ("8-12",), "'pickup_earliest' and 'pickup_latest'"),
        ("when", ("morning", "afternoon"), "a part of the day"),
        ("when", ("AM", "PM"), "a part of the day"),
        ("max_route (km)", ("100",), "not in a unit of time"),
        ("ride_limit (%)", ("150",), "not in a unit of time"),
        ("max_route_km", ("100",), "a limit that a table cannot state"),
        ("load (gal),capacity (l)", ("40,500",), "cannot be converted"),
    ],
)
def test_a_column_that_changes_the_problem_is_not_lost(titles, rows, message):
    with pytest.raises(TableError, match=message):
        orders(titles, *rows)


@pytest.mark.parametrize(
    ("titles", "cells", "load"),
    [
        ("weight (oz),capacity (lb)", "32,500", 2),
        ("weight (MT),capacity (kg)", "0.4,500", 400),
        ("weight (100 kg),capacity (kg)", "2,500", 200),
        ("load (cm3),capacity (l)", "4000,500", 4),
        ("volume,capacity (gal)", "40,500", 40),
        ("weight,unit,capacity (kg)", "40,KG,500", 40),
        ("weight,unit", "40,4B", 40),
        ("weight,order_date,pickup_date,delivery_date", "40,2030-01-02,2030-01-31,2030-01-31", 40),
    ],
)
def test_loads_are_in_the_unit_of_the_capacity(titles, cells, load):
    assert orders(titles, cells).locations[1].load == pytest.approx(load)


@pytest.mark.parametrize(("unit", "speed"), [("mi/h", 16.09344), ("knots", 18.52)])
def test_a_speed_is_converted(unit, speed):
    assert orders(f"speed ({unit})", "10").speed == pytest.approx(speed)


def test_the_depot_in_a_list_of_customers_is_not_a_customer():
    text = "name,lat,lon,demand,due\nDepot,48.2,16.37,0,17:00\nAsh,48.21,16.36,3,12:00\n"
    instance = read(text, column=(("delivery_lat", "lat"), ("delivery_lon", "lon")))
    assert [(at.name, at.load, at.latest) for at in instance.locations] == [
        ("Depot", 0, 1020),
        ("Ash", -3, 720),
    ]
    assert len(instance.requests) == 1
