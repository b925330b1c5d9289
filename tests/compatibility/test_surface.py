"""Nothing that a release offered may go away. The list was taken from the release dfcb398."""

from tests.compatibility.surface import released, surface


def test_every_released_name_flag_key_and_link_still_exists():
    promised = released()
    assert "export engine.solve" in promised
    assert sorted(promised - surface()) == []
