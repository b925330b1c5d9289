import pytest

import sample_data.__main__
from engine.formats.instances import read_instance
from engine.generate.derive import WIDENING
from engine.generate.layouts import LAYOUTS
from engine.preprocess.graph import Graph
from engine.preprocess.unservable import unservable_requests
from sample_data import DEFAULT_SAMPLE, SAMPLES, Sample

FOLDER = SAMPLES[DEFAULT_SAMPLE].path.parent


def texts(folder):
    return {
        path.name: path.read_text("utf-8")
        for end in ("txt", "json", "csv")
        for path in folder.glob(f"*.{end}")
    }


def test_regenerating_gives_exactly_the_files_that_are_shipped(tmp_path, monkeypatch):
    shipped = Sample.path.fget
    monkeypatch.setattr(Sample, "path", property(lambda sample: tmp_path / shipped(sample).name))
    sample_data.__main__.main()
    assert texts(tmp_path) == texts(FOLDER)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_servable_and_is_what_its_description_says(name):
    sample = SAMPLES[name]
    instance = read_instance(sample.path, capacity="file")
    if sample.kind == "general":
        assert not unservable_requests(instance)
        assert len(instance.depots) == sample.depots
    else:
        assert not unservable_requests(instance, Graph(instance))
        assert max(len(request.stops) for request in instance.requests) <= sample.longest
    assert len(instance.stops) == sample.stops
    assert "Generated" in sample.description
    assert f"| `{name}` | {sample.stops} | {len(instance.requests)} |" in (
        FOLDER / "README.md"
    ).read_text("utf-8")


def test_the_samples_cover_every_window_type_with_short_and_long_requests_and_every_map():
    samples = SAMPLES.values()
    kinds = {(sample.windows, sample.longest) for sample in samples}
    assert kinds >= {(windows, longest) for windows in WIDENING for longest in (4, 8)}
    assert {sample.layout for sample in samples} == set(LAYOUTS)
    assert {8, 100} <= {sample.stops for sample in samples}
