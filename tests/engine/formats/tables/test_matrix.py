import pytest

from engine import InputError
from engine.formats.travel_times import parse_times, with_times
from tests.engine.formats.table_files import PLANAR, changed, opened, text_of, workbook

TIMES = [[0, 5, 9, 7], [6, 0, 4.5, 3], [11, 2, 0, 8], [1, 12, 10, 0]]
NAMES = ["Yard", "Café Zoë", "Florist", "Office"]


def matrix(content, table=PLANAR):
    data = content.encode() if isinstance(content, str) else content
    return with_times(opened(table), parse_times(data, "m.csv")).stated.distances.tolist()


def labelled(labels, order=range(4), corner=""):
    rows = ([labels[i], *(TIMES[i][j] for j in order)] for i in order)
    return [[corner, *(labels[j] for j in order)], *rows]


def pairs(labels):
    rows = ([labels[i], labels[j], TIMES[i][j]] for i in range(4) for j in range(4) if i != j)
    return [["From", "To", "Minutes"], *rows]


FORMS = {
    "bare": text_of(TIMES),
    "spaces": text_of(TIMES, " "),
    "decimal commas": text_of(TIMES, ";").replace(".", ","),
    "title": "Minutes by road\n\n" + text_of(TIMES),
    "empty diagonal": text_of([[t or "" for t in row] for row in TIMES]),
    "durations": text_of([[f"0:{int(t):02}:{int(t % 1 * 60):02}" for t in r] for r in TIMES]),
    "numbers": text_of(labelled(range(4))),
    "numbers from 1": text_of(labelled(range(1, 5), corner="from/to")),
    "numbers on top": text_of([range(4), *TIMES]),
    "names on top": text_of([NAMES, *TIMES]),
    "names at the side": text_of(labelled(NAMES)[1:]),
    "names in another order": text_of(labelled(NAMES, [2, 0, 3, 1])).encode("utf-16"),
    "numbers in another order": text_of(labelled(range(4), [2, 0, 3, 1])),
    "pairs of names": text_of(pairs(NAMES)),
    "pairs of numbers": text_of(pairs(range(4))),
    "workbook": workbook(Sheet=labelled(NAMES)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_asymmetric_matrix(form):
    assert matrix(FORMS[form]) == TIMES


def test_stops_of_one_name_share_their_row():
    found = matrix(text_of(labelled(NAMES)), changed(PLANAR, "Florist", "Café Zoë"))
    assert found[1] == found[2] == [6, 0, 0, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (text_of(TIMES[:3]), "3 rows of 4 travel times, but the instance has 4"),
        (text_of([[1] * 5] * 5), "5 rows of 5 travel times, but the instance has 4"),
        (
            changed(FORMS["bare"], "4.5", "-4"),
            "row 2: .* from stop 1 to stop 2 is -4; it cannot be neg",
        ),
        (changed(FORMS["bare"], "4.5", "nan"), "row 2: .* finite"),
        (changed(FORMS["bare"], "4.5", ""), "row 2: .* from stop 1 to stop 2 is missing"),
        (text_of(labelled([*NAMES[:3], "Home"])), "No label stands for stop 3"),
        (",1,2,3\n1,0,9,9\n2,9,0,9\n3,9,9,0", "No label stands for stop 0"),
        ("Travel times in days\n" + FORMS["bare"], "row 1: .* must be in minutes"),
        (changed(FORMS["pairs of names"], "Minutes", "duration_ms"), "must be in minutes"),
        (text_of(labelled(NAMES, corner="km")), "must be in minutes"),
        (changed(FORMS["bare"], "4.5", "12:30"), "could be hours or minutes"),
        (text_of(pairs(NAMES)[:-1]), "no travel time from 'Office' to 'Florist'"),
        (text_of([*pairs(NAMES), ["Yard", "Office", 1]]), "row 14: .* already given in row 4"),
        (changed(FORMS["pairs of names"], "Minutes", "distance"), "must be in minutes"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused(text, message):
    with pytest.raises(InputError, match=f"^m.csv.*{message}"):
        matrix(text)
