import pytest
from playwright.sync_api import expect

from engine.cuts.registry import FAMILIES
from sample_data import DEFAULT_SAMPLE, SAMPLES
from tests.explorer.made_up import eventually

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_the_address_restores_the_view_in_another_browser(visit, server):
    with visit(server) as teacher:
        teacher.open()
        teacher.choose("Instance", SAMPLES["without-short-12"].title)
        teacher.choose("Method", "Three-index")
        eventually(lambda: teacher.parameters.get("method") == "three-index")
        teacher.flip(FAMILIES["pairing"].title)
        teacher.tab("Instance")
        teacher.enter("Requests", "2")
        eventually(lambda: teacher.parameters.get("first") == "2")
        teacher.press("Solve")
        expect(teacher.status).to_contain_text("proven optimal")
        teacher.page.get_by_role("radio", name="LP relaxation").click()
        eventually(lambda: teacher.parameters.get("map") == "lp")
        numbers = {name: teacher.final_number(name) for name in ("root-bound", "objective")}
        link, parameters = teacher.page.url.removeprefix(server.address), teacher.parameters
    assert parameters == {
        "sample": "without-short-12",
        "first": "2",
        "method": "three-index",
        "preprocess": "all",
        "cuts": "pairing",
        "solve": "1",
        "map": "lp",
    }
    with visit(server) as student:
        student.open(link, until="proven optimal")
        for name, text in numbers.items():
            expect(student.number(name)).to_have_text(text)
        expect(student.switch(FAMILIES["pairing"].title)).to_be_checked()
        expect(student.chart("map")).to_have_attribute("aria-label", "Map: LP relaxation")
        assert student.parameters == parameters


def test_a_link_opens_a_file_of_the_data_folder_and_no_other(visitor):
    visitor.open("?file=mine.txt")
    expect(visitor.page.get_by_role("combobox", name="Instance")).to_have_value("mine.txt")
    visitor.open("?file=../outside.txt&cuts=pairing&colour=**red**")
    expect(visitor.messages).to_contain_text("There is no file '../outside.txt' in the data folder")
    expect(visitor.messages).to_contain_text("colour=**red** was ignored")
    eventually(lambda: visitor.parameters.get("sample") == DEFAULT_SAMPLE)
    assert visitor.parameters["cuts"] == "pairing"
