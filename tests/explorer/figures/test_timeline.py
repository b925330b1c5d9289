from engine.problem.plan import Route
from engine.problem.schedule import schedule_route
from explorer.figures.load_curve import load_curve
from explorer.figures.timeline import legible_pixels, timeline
from tests.line import on_a_line

# Reach 3 at time 3 and serve until 5; reach 7 at 9, wait until 20, serve until 22; home at 29.
LINE = on_a_line((3, 7), windows={2: (20, 25)}, service=2)
VISITS = schedule_route(LINE, Route((1, 2)))


def test_the_timeline_has_travel_waiting_and_service_and_the_leg_home():
    figure = timeline(LINE, VISITS, "red")
    spans = {
        bars.name: [
            (row, start, start + length)
            for row, start, length in zip(bars.y, bars.base, bars.x, strict=True)
        ]
        for bars in figure.data
    }
    assert spans["travel"] == [(0, 0, 3), (1, 5, 9), (2, 22, 29)]
    assert spans["waiting"] == [(1, 9, 20)]
    assert spans["service"] == [(0, 3, 5), (1, 20, 22)]
    assert spans["window"][1] == (1, 20, 25)
    assert spans["window"][0] == (0, 0, figure.layout.xaxis.range[1])
    assert figure.layout.yaxis.ticktext == ("▲ 1", "● 2", "■ home")


def test_the_load_changes_when_service_starts_and_shares_the_time_axis():
    figure = load_curve(VISITS, 5, "red")
    load, capacity = figure.data
    assert (load.x, load.y, capacity.y) == ((0, 3, 20, 29), (0, 1, 0, 0), (5, 5))
    assert figure.layout.xaxis.range == timeline(LINE, VISITS, "red").layout.xaxis.range
    assert len(load_curve(VISITS, None, "red").data) == 1


def test_a_long_route_has_a_label_and_the_room_for_it_at_every_stop():
    instance = on_a_line(*[range(k, k + 4) for k in range(1, 40, 4)])
    figure = timeline(
        instance, schedule_route(instance, Route(tuple(range(1, 41)))), "red", picked=7
    )
    axis = figure.layout.yaxis
    assert [text.split()[1] for text in axis.ticktext] == [*map(str, range(1, 41)), "home"]
    margin = figure.layout.margin
    assert (legible_pixels(figure) - margin.t - margin.b) / 41 > axis.tickfont.size >= 14
    (frame,) = figure.layout.shapes
    assert axis.ticktext[round(frame.y0 + 0.5)] == "▲ 7"
    assert all(bars.customdata[:2] == (1, 2) for bars in figure.data if bars.y)
