import io

import pandas as pd
import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_study_is_run_exported_and_opened_again(visitor):
    page = visitor.page
    link = "compare?tab=studies&over=tiny;classroom&compare=method:two-index;cuts:all/method:routes"
    visitor.open(link, until="4 runs to do")
    visitor.press("Run the study")
    expect(visitor.status).to_contain_text("4 runs done")
    expect(page.get_by_role("row", name="classroom 1 1 1")).to_be_visible()

    def downloaded(key):
        return visitor.download(visitor.shown(f".st-key-{key} button").first.click).read_text()

    assert list(pd.read_csv(io.StringIO(downloaded("summary-csv")))["Solved"]) == [2, 2]
    assert r"All & 2 & 2 & 2 \\" in downloaded("groups-latex")
    results = visitor.download(lambda: visitor.press("Results")).read_bytes()

    visitor.press("Open a finished study")
    visitor.give_file("study-upload", "results.csv", "instance,config\n")
    expect(visitor.messages).to_contain_text("does not hold the results")
    visitor.give_file("study-upload", "results.jsonl", results)
    expect(page.get_by_role("combobox", name="Study")).to_have_value("Uploaded: results.jsonl")
    page.keyboard.press("Escape")
    visitor.segment("Solved over time")
    assert visitor.trace("study-solved", "A: Two-index, all cuts")["y"][-1] == 2
    visitor.segment("Profile")
    assert visitor.trace("study-profile", "A: Two-index, all cuts")["y"][-1] == 100
    assert r"\addplot" in downloaded("profile-latex")

    assert visitor.parameters["study"] == "upload"
    page.reload()
    expect(visitor.chart("study-profile")).to_be_visible()
    visitor.segment("Maps")
    expect(page.get_by_role("button", name="Solve all")).to_be_visible()
    expect(page.get_by_role("combobox", name="Instance")).to_be_visible()
