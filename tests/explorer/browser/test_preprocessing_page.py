import pytest
from playwright.sync_api import expect

from engine import read_instance
from engine.preprocess.registry import RULES
from sample_data import SAMPLES

pytestmark = [pytest.mark.browser, pytest.mark.slow]
TINY = read_instance(SAMPLES["tiny"].path)


def test_an_arc_a_window_and_a_pair_are_clicked_for_their_reasons(visitor):
    visitor.open("?sample=tiny")
    visitor.go_to("Preprocessing")
    expect(visitor.chart("arcs-left")).to_contain_text("72 left")
    visitor.click_on_map("arc-matrix", 7, 3)
    expect(visitor.beside).to_contain_text("Arc 3 → 7 is removed")
    expect(visitor.beside).to_contain_text("after it closes at 745")
    visitor.flip(RULES["late-arcs"].title)
    expect(visitor.beside).to_contain_text("Arcs between two requests. Requests 0 and 2")

    visitor.segment("Map")
    for stop in (1, 2):
        visitor.click_on_stop("arc-map", TINY, stop)
    expect(visitor.beside).to_contain_text("Arc 1 → 2 is kept")

    visitor.segment("Windows")
    visitor.click_on_map("windows", 1500, 2)
    expect(visitor.beside).to_contain_text("Its window is 1093 to 1721")

    visitor.segment("Requests")
    expect(visitor.beside).to_contain_text("Requests 0 and 1Request")
    visitor.click_on_map("pairs", 2, 1)
    expect(visitor.beside).to_contain_text("Requests 1 and 2")
    expect(visitor.beside).to_contain_text("This route is feasible")


def test_the_big_m_slider_lowers_the_bound(visitor):
    visitor.open_page("preprocessing?sample=tiny&tab=big-m&preprocess=none&route-labels=0")
    expect(visitor.shown(".st-key-tables")).to_contain_text("190,000")
    expect(visitor.beside).to_contain_text("Smallest M for each arc")
    visitor.settle()  # The slider is replaced each time that the bound for another M arrives.
    visitor.page.get_by_role("slider", name="M").press("End")
    expect(visitor.beside).to_contain_text("M = 190,000: LP bound")
    expect(visitor.beside).to_contain_text("below the bound with the smallest M")
