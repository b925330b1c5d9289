"""Next and Back visit every question, answer and step of the lessons, in opposite orders."""

from explorer.lessons.catalogue import BUILT_IN, built_in_lesson
from explorer.widgets.lesson_order import Place, place_after, place_before

NAMES = list(BUILT_IN)


def test_next_leads_through_everything_and_back_undoes_it():
    places = [
        Place(name, part, reveal)
        for name in NAMES
        for part, step in enumerate(built_in_lesson(name).steps)
        for reveal in ((False, True) if step.answer else (False,))
    ]
    after = [place_after(place, built_in_lesson(place.lesson), NAMES) for place in places]
    assert after == [*places[1:], None]
    assert [place_before(place, built_in_lesson, NAMES) for place in places] == [None, *places[:-1]]
