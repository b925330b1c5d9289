"""No instance or method leaves a tab without a picture, or with a broken one."""

import pytest

from explorer.handouts.page import scene_html
from explorer.state.view import SCENE_PAGES, STUDIES, TABS
from tests.explorer.scene_driver import SceneDriver

PLACES = [(page, tab) for page in SCENE_PAGES for tab in TABS[page] or [""] if tab != STUDIES]
CHOICES = {
    "not solved": "sample=tiny",
    "solved": "sample=tiny&cuts=subtour&solver=scip&solve=1&step=2&clicks=1,6&check=1",
    "one request": "sample=tiny&first=1&solve=1",
    "infeasible": "sample=tiny&vehicles=1&solve=1",
    "unservable": "sample=tiny&capacity=1&solve=1",
    "mixed fleet": "sample=tiny&capacity=60,30,30&cuts=pairing&solve=1&step=2&clicks=1,6&check=1",
    "copies": "sample=tiny&as-pdptw=1&cuts=pairing&solver=scip&solve=1&step=2",
    "ride limits": "sample=dial-a-ride-24&first=4&method=ropke2&solver=scip&solve=1",
    "geographic": "sample=meals&first=3&cuts=pairing&solver=scip&solve=1&step=2",
    "routes": "sample=tiny&method=routes&solve=1",
    "heuristic": "sample=tiny&method=alns&preset=paper&iterations=300&solve=1",
    "precedence": "sample=tiny&method=dondo&solve=1&map=orders",
    "general": "generated=general,7,2,random,1,depot-cargo,mixed-fleet,soft-windows,timed&solve=1",
    "refused": "sample=two-depots&first=3&method=two-index&solve=1",
    "sectors": "sample=two-depots&first=4&method=sectors&solve=1&move=1",
}


@pytest.mark.parametrize("choices", CHOICES.values(), ids=CHOICES)
@pytest.mark.parametrize(("page", "tab"), PLACES)
@pytest.mark.mostly_slow(one_in=20, each=["page", "tab"])
def test_a_tab_can_be_drawn_on_a_page_and_in_a_handout(page, tab, choices):
    scene = SceneDriver(f"{page}?{choices}&tab={tab}").scene
    html = scene_html(scene)
    assert scene.picture.description in html
    assert "<code>\\" not in html, "a formula was not understood"
    labels = [control.label for control in scene.controls]
    assert len(labels) == len(set(labels))
