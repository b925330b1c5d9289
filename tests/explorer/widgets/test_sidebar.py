"""The sidebar's tabs follow from the registry entry of the method."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from engine.formulations.registry import FORMULATIONS
from engine.methods.registry import METHODS
from engine.runs.settings import Settings
from explorer.widgets.sidebar import _method_panels

PANELS = {
    **{name: ["Cuts", "Preprocessing"] for name in (*FORMULATIONS, "auto", "routes")},
    "dondo": ["Preprocessing"],
    "sectors": ["Sectors"],
    "alns": ["Operators"],
}


def panels_of(method):
    editor = SimpleNamespace(choices=SimpleNamespace(resolved_settings=Settings(method=method)))
    return list(_method_panels(editor))


@pytest.mark.parametrize("method", PANELS)
def test_each_method_has_the_tabs_for_what_it_can_adjust(method):
    assert panels_of(method) == PANELS[method]


@pytest.mark.parametrize("original", ["dondo", "alns"])
def test_a_new_method_gets_its_tabs_from_its_entry_and_not_its_name(monkeypatch, original):
    monkeypatch.setitem(METHODS, "copy", replace(METHODS[original], name="copy"))
    assert panels_of("copy") == PANELS[original]
