import pytest

from explorer.figures.file_summary import file_summary, file_summary_html
from tests.engine.formats.table_files import opened

IN_SECONDS = """\
request,type,lat,lon,load,earliest,latest,vehicles,capacity,<i>colour,service
,depot,48.2,16.37,,28800,64800,2,9,,
A,pickup,48.3,16.37,1,32400,33000,,,red,300
A,delivery,48.31,16.37,,,,,,blue,300
"""


def test_the_summary_has_the_requests_fleet_units_day_and_unused_columns():
    file = opened(IN_SECONDS, time_unit="seconds", column=(("ignore", "service"),))
    summary = file_summary(file)
    assert summary["Requests"] == "2 stops in 1 request, CSV format."
    assert summary["Fleet"] == "2 vehicles. The file's capacity of 9 applies."
    assert summary["Units"].endswith("Times in seconds were converted to minutes.")
    assert summary["Day"] == "From 8:00 to 18:00, which is 10 hours."
    assert summary["Columns not used"] == '"<i>colour" and "service".'
    assert "<i>" not in file_summary_html(file)


@pytest.mark.parametrize(
    ("depot", "pickup", "day"),
    [
        (",", ",", "There are no time windows."),
        (",", "9:00,10:00", "From 9:00 to 10:00, which is 1 hour."),
        (",", "9:00,", "From 9:00, with no latest time."),
        ("0,500", "40,90", "From 0 to 500."),
        (",", ",90", "From 0 to 90."),
    ],
)
def test_the_day_spans_the_times_that_the_file_gives(depot, pickup, day):
    rows = f",depot,0,0,{depot}\nA,pickup,1,0,{pickup}\nA,delivery,2,0,,\n"
    assert file_summary(opened("request,type,x,y,earliest,latest\n" + rows))["Day"] == day
