"""A name from a file stays plain text on every tab: in notes, formulas, figures and handouts.

Each payload is recognised by a marker that only its unescaped form contains.
"""

import re
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from engine import read_instance
from engine.formats.instances import encode_instance
from explorer.handouts.contents import run_handout
from explorer.handouts.page import scene_html
from explorer.scenes.scene import Note, Picture, ProgressBar
from explorer.state.sources import open_upload
from explorer.state.upload_store import BrowserUploads
from sample_data import SAMPLES
from tests.explorer.scene_driver import SceneDriver
from tests.explorer.scenes.test_every_scene import PLACES

PAYLOAD = r'<mark>"</script>[a](mark) $\mark$ `mark` %{mark}'
CASES = {
    "tiny": ("tiny", "cuts=all&solver=scip&solve=1&step=2&clicks=1,6&check=1&stop=1&arc=3,1"),
    "unservable": ("tiny", "capacity=1&solve=1"),
    "broken plan": ("tiny", "plan=1/2,3&method=routes&solve=1&stop=2"),
    "precedence": ("three-depots", "first=3&method=dondo&solve=1&map=orders"),
    "sectors": ("two-depots", "first=4&method=sectors&solve=1&move=1"),
}


def driver_for(place, case):
    sample, choices = CASES[case]
    instance = read_instance(SAMPLES[sample].path)
    renamed = {
        part: tuple(
            replace(each, name=f"{PAYLOAD}{k}") for k, each in enumerate(getattr(instance, part))
        )
        for part in ("locations", "requests", "fleet")
    }
    uploads = BrowserUploads()
    uploads.keep(open_upload("<mark>.json", encode_instance(replace(instance, **renamed), "json")))
    return SceneDriver(
        f"{place[0]}?upload=<mark>.json&{choices}&tab={place[1]}".removesuffix("&tab="), uploads
    )


def drawn_texts(value, key=""):
    """Yield every string that Plotly could read as markup, with its key."""
    if isinstance(value, dict):
        for name, item in value.items():
            yield from drawn_texts(item, name)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from drawn_texts(item, key)
    elif isinstance(value, str):
        yield key, value


def assert_inert(html):
    class Tags(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert tag != "mark" and ("href", "mark") not in attributes

    Tags().feed(html)
    assert "<code>mark</code>" not in html


@pytest.mark.parametrize("case", CASES)
@pytest.mark.mostly_slow(one_in=6)
def test_no_name_becomes_markup(case):
    seen = ""
    for place in PLACES:
        scene = driver_for(place, case).scene
        for item in (scene.picture, *scene.beside):
            if isinstance(item, Picture):
                for key, text in drawn_texts(item.figure.to_dict()):
                    assert "<mark>" not in text, (place, key)
                    assert not (key.endswith("template") and "%{mark}" in text), (place, key)
            elif isinstance(item, ProgressBar) or (isinstance(item, Note) and item.style != "code"):
                assert not re.search(r"<mark>|\]\(mark|\$\\mark|`mark`", item.text), place
        for control in scene.controls:
            is_markdown = getattr(control, "style", "") in ("segments", "slider")
            assert "mark>" not in " ".join(
                [control.label, *(control.titles.values() if is_markdown else ())]
            )
        assert_inert(html := scene_html(scene))
        seen += html
    assert "&lt;mark&gt;" in seen


@pytest.mark.slow
def test_a_whole_handout_is_inert_too():
    html = run_handout(driver_for(("solve", ""), "tiny").context, "mpdptw solve '<mark>.json'")
    assert_inert(html)
    assert "on &lt;mark&gt;</title>" in html
