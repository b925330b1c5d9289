import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.slow]


def test_a_run_is_saved_replayed_elsewhere_and_handed_out(visit, server, browser, tmp_path):
    with visit(server) as teacher:
        teacher.open(
            "?sample=tiny&vehicle-cost=5&cuts=subtour&solver=scip&solve=1", "proven optimal"
        )
        cost, status = teacher.final_number("objective"), teacher.status.inner_text()
        teacher.tab("Repeat and download")
        text = teacher.download(lambda: teacher.press("Run")).read_text(encoding="utf-8")
        handout = teacher.download(lambda: teacher.press("Handout")).rename(tmp_path / "run.html")
    with visit(server) as student:
        student.open()
        student.upload("run.json", text)
        expect(student.status).to_contain_text(
            f"The saved run: {status[status.index('The plan') :]}"
        )
        expect(student.number("objective")).to_have_text(cost)
        student.press("Replay")
        expect(student.number("gap")).not_to_have_text("0%")
        expect(student.number("gap")).to_have_text("0%")
        student.go_to("Cuts")
        student.press("Next")
        expect(student.beside).to_contain_text("Subtour elimination")
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(handout.as_uri())
        cuts = page.locator(".slides").first
        cuts.get_by_role("button", name="Next").click()
        slide = cuts.locator("article").nth(1)
        expect(slide.get_by_text("Subtour elimination")).to_be_visible()
        expect(slide.locator(".chart .scatterlayer").first).to_be_visible()
