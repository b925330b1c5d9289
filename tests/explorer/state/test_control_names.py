import pytest

from engine.formats.read_options import ROUNDINGS
from explorer.state.control_names import REOPEN, ROUNDING_TITLES, naming_controls, note_for_page


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Use --column ignore=tw_2.", 'Use the role "Ignore" for "tw_2".'),
        ('Use --column "load=Net wt.", or', 'Use the role "Load" for "Net wt.", or'),
        ("Name it with --column lat=TITLE.", 'Name it with the role "Latitude".'),
        ("Say so with --column ROLE=TITLE.", 'Say so with the lists under "Columns".'),
        ("Use --time-unit seconds|minutes|hours.", 'Use the list "Time unit".'),
        ("Choose with --rounding none|one-decimal|up.", 'Choose with the list "Rounding".'),
        ("Read it with --rounding none.", 'Read it with the rounding "Not rounded".'),
        ("It is rounded (--rounding one-decimal).", "It is rounded."),
        ("Leave out --depot.", 'Empty the box "Depot".'),
        ("So --vehicles 5 sets it.", 'So the box "Vehicles" in the sidebar sets it.'),
        ("a--depot.csv has --parts", "a--depot.csv has --parts"),
    ],
)
def test_options_become_controls(message, expected):
    assert naming_controls(message) == expected


def test_every_rounding_is_offered():
    assert tuple(ROUNDING_TITLES) == ROUNDINGS


def test_a_note_points_to_the_button_only_if_there_is_one():
    note = "Distances are rounded (--rounding up)."
    assert REOPEN in note_for_page(note, can_be_reopened=True)
    assert note_for_page(note, can_be_reopened=False) == note
    assert note_for_page("It is fine.", can_be_reopened=True) == "It is fine."
