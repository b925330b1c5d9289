import pytest

from engine import Settings
from explorer.jobs.limits import Limits
from explorer.jobs.messages import Order
from explorer.jobs.pool import Pool
from explorer.state.desk import Desk
from tests.explorer.jobs.questions import count_on, process_of, refuse
from tests.explorer.made_up import eventually
from tests.line import on_a_line

LINE = on_a_line((1, 2))


@pytest.fixture
def pool():
    pool = Pool(Limits(searches=1, workers=3, cores=2), "tests.explorer.jobs.scripted_worker")
    yield pool
    pool.close()


def test_a_question_is_answered_in_a_worker_once_for_all_who_ask(pool):
    answers = []
    for desk in (Desk(pool), Desk(pool)):
        with desk.drawing(90):
            reply = desk.ask(process_of, LINE)
        answers.append(reply.value)
        assert reply.is_whole and not desk.is_busy
    assert answers[0] == answers[1]
    assert answers[0][0] in pool.process_ids


def test_a_refusal_and_a_time_limit_are_not_whole_answers(pool):
    with (desk := Desk(pool)).drawing(90):
        refused, late = desk.ask(refuse), desk.follow(count_on, LINE, seconds=0.2)
    assert (refused.report.error, refused.is_whole) == ("That cannot be asked.", False)
    assert late.value >= 0 and late.report.stopped and not late.is_whole


def test_stop_keeps_the_answer_so_far_and_it_can_be_started_again(pool):
    desk = Desk(pool)
    eventually(lambda: desk.follow(count_on, LINE, seconds=300).value)
    desk.stop()
    eventually(lambda: desk.follow(count_on, LINE, seconds=300).report.stopped)
    assert desk.follow(count_on, LINE, seconds=300).value > 0
    desk.start_again()
    assert desk.follow(count_on, LINE, seconds=300).report.active


@pytest.mark.slow
def test_a_survey_that_is_no_longer_shown_makes_way_for_the_next(pool):
    first, second = Desk(pool), Desk(pool)
    eventually(lambda: first.follow(count_on, 1, seconds=300).value)
    assert second.follow(count_on, 2, seconds=300).report.phase == "queued"
    with first.drawing(90):
        assert first.ask(process_of, LINE).is_whole
    assert eventually(lambda: second.follow(count_on, 2, seconds=300).value)


@pytest.mark.slow
def test_only_a_run_that_had_company_has_shared_a_core(pool):
    desk = Desk(pool)

    def alone():
        with desk.drawing(90):
            (report,) = desk.reports([Order(LINE, Settings(method="quick"))])
        desk.start_again(searches_too=True)
        return not report.shared_core

    eventually(alone)  # Once the workers have started.
    eventually(lambda: Desk(pool).follow(count_on, 1, seconds=300).value)
    assert not alone()
