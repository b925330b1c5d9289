import pytest

from engine.cuts.registry import FAMILIES
from engine.formats.registry import FORMATS
from engine.methods.method import Method
from engine.methods.registry import METHODS
from engine.precedence.rules import PRECEDENCE_RULES
from engine.preprocess.registry import RULES
from engine.solvers.registry import SOLVERS
from sample_data import SAMPLES

REGISTRIES = {
    "methods": METHODS,
    "cuts": FAMILIES,
    "preprocess": RULES | PRECEDENCE_RULES,
    "solvers": SOLVERS,
    "formats": FORMATS,
    "samples": SAMPLES,
}


def test_every_registry_is_listed_whole_even_with_a_new_entry(mpdptw, monkeypatch):
    new = Method(name="new", title="New", explanation="It is new.", run=lambda *_: None)
    monkeypatch.setitem(METHODS, "new", new)
    listed, text = mpdptw("list", "--json").json, mpdptw("list").out
    for key, entries in REGISTRIES.items():
        assert [item["name"] for item in listed[key]] == list(entries)
        assert all(f"\n  {name} " in text for name in entries)


@pytest.mark.slow
def test_each_listed_option_of_a_method_is_a_flag_of_solve(mpdptw):
    methods = mpdptw("list", "--json").json["methods"]
    options = [(method["name"], option) for method in methods for option in method["options"]]
    assert options
    for name, option in options:
        number = [] if isinstance(option["default"], bool) else [option["default"]]
        flag = [option["flag"], *(option["choices"][:1] or number)]
        assert mpdptw("solve", "line.txt", "--method", name, *flag).status == 0
