"""The parser of typed inequalities."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, Plan
from engine.analysis.notation import parse_expression, parse_inequality, write_inequality
from tests.line import on_a_line

LINE = on_a_line([1, 2], [3, 4])


def read(text):
    inequality = parse_inequality(text, LINE)
    return dict(inequality.weights), inequality.relation, inequality.limit


@pytest.mark.parametrize(
    "text",
    [
        "x(1,2) + 2 x(3,0) <= 1",
        " X[1, 2]+2*x(3,E) ≤ 1 ",
        "x_{1,2} + 2·x_3_E =< 1.0",
        "x(3,0) + x({1}:{2}) + 1 <= 2 \N{MINUS SIGN} x(3,e)",
        "-1 + 4/2 x(3:E) + x(1,2) + x(2,1) <= x(2,1)",
        "x(1,2)\N{NO-BREAK SPACE}+ x(3:{0,E}) + x({3,E}) <= 1",
    ],
)
def test_one_inequality_has_many_spellings(text):
    assert read(text) == ({(1, 2): 1, (3, 0): 2}, "<=", 1)


@pytest.mark.parametrize(
    "text",
    [
        "x({1,2,3}) <= |S| - 1",
        "x({1,2,3}) <= |{3, 2, 1}| - 1",
        "x({1,2,3}) <= 2/3 |{3,2,1}|",
        "x(A({1,2,3})) <= |S| - 1",
        "x({1,2,3}) + 2*|S| <= 8",
        "x(S) <= |S| - 1, S = {1,2,3}",
        "x(S) <= |S| - 1 for S={1,2,3}",
        "S = {1,2,3}: x(S) <= |S| - 1",
        "S = {1,2,3}; T = {4}; x(S) <= |S| - |T|",
        "x(U) <= |U| - |T| where U = {1,2,3} and T = {4}",
        r"x(\{1,2,3\}) \leq |S| - 1",
    ],
)
def test_the_size_of_a_written_set_is_a_number(text):
    assert read(text) == read("x({1,2,3}) <= 2")


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x(delta+({1,2}))", "x({1,2}:{3,4,E})"),
        (r"x(\delta^{+}(\{1,2\}))", "x({1,2}:{3,4,E})"),
        ("x(delta+{1,2})", "x({1,2}:{3,4,E})"),
        ("x(δ⁻(1,2))", "x({0,3,4}:{1,2})"),
        ("2 delta^-(3)", "2 x({0,1,2,4}:3)"),
        ("x(delta({1,2}))", "x({1,2}:{3,4,E}) + x({0,3,4}:{1,2})"),
        ("x(delta+(0))", "x(0:{1,2,3,4})"),
        ("x(delta-(0))", "x({1,2,3,4}:E)"),
        ("x(delta+({0,1}))", "x({0,1}:{2,3,4,E})"),
        ("x(delta-({1,E}))", "x({0,2,3,4}:{1,E})"),
    ],
)
def test_delta_stands_for_the_arcs_that_leave_or_enter_a_set(text, plain):
    assert read(f"{text} >= 1") == read(f"{plain} >= 1")
    assert dict(parse_expression(text, LINE).weights) == read(f"{plain} >= 1")[0]


def test_an_equation_removes_the_plans_on_both_sides():
    equation = parse_inequality("x(1,2) + x(2,3) == 1", LINE)
    routes = ([[1, 2, 3, 4]], [[1, 2], [3, 4]], [[1, 3, 2, 4]])
    assert [equation.removes(LINE, Plan.from_stops(r)) for r in routes] == [True, False, True]
    assert [equation.is_violated_by(((1, 2, x),)) for x in (0.5, 1, 1.5)] == [True, False, True]


def test_an_inequality_is_read_back_from_its_text():
    inequality = parse_inequality("-x(1,2) + 1/3 x(3,E) - 2 x(0,4) >= -5/2", LINE)
    assert parse_inequality(write_inequality(inequality, 0), LINE) == inequality


@pytest.mark.parametrize(
    ("text", "cause"), [("x(1,2) + 1", "constant"), ("x(1,2) <= 1", "the end")]
)
def test_an_expression_is_only_a_sum_of_arcs(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_expression(text, LINE)


def test_within_a_set_no_arc_enters_the_start_or_leaves_the_end():
    assert set(read("x({0,1,2}) <= 1")[0]) == {(0, 1), (0, 2), (1, 2), (2, 1)}
    assert set(read("x({1,2,E}) <= 1")[0]) == {(1, 0), (2, 0), (1, 2), (2, 1)}


def test_the_arithmetic_is_exact():
    assert read("0.1 x(1,2) + 0.2 x(1,2) >= 1/3") == (
        {(1, 2): Fraction(3, 10)},
        ">=",
        Fraction(1, 3),
    )
    plan = Plan.from_stops([[1, 2, 3, 4]])
    assert not parse_inequality("0.1 x(1,2) + 0.2 x(2,3) <= 0.3", LINE).removes(LINE, plan)
    assert parse_inequality("x(1,2) + x(2,3) <= 1.999999999", LINE).removes(LINE, plan)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "At the start, expected a number, or arcs"),
        ("x(1,2)", "expected +, -, <=, >= or =, but found the end"),
        ("x(1,2) < 1", "Write <= in place of <"),
        ("x(1,2) <= |S| - 1", "not clear which set S is"),
        ("x({1,2}) + x({3,4}) <= |S|", "not clear which set S is"),
        ("x(S) <= |T|, S = {1,2}", "not clear which set T is"),
        ("x(S) <= 1, S = {1,2}, S = {3,4}", "defined twice"),
        ("x(1,2) <= |3|", "a set such as {1,2,3}"),
        ("x(delta 1) >= 1", "expected '(' or"),
        ("x(0,E) <= 0", "no arc from 0 to E"),
        ("0 <= x(1,2) <= 1", "expected +, - or the end, but found '<='"),
        ("x(1,2,3) <= 1", "A set is written in braces"),
        ("x(1,9) <= 1", "no stop 9"),
        ("x(1,1) <= 1", "from a stop to itself"),
        ("x(E,1) <= 1", "No arc leaves E"),
        ("x(1,2) <= 1/0", "divides by 0"),
        ("x(1,2) <= 0,5", "found ','"),
        ("x(1,2) <= 1e3", "found 'E'"),
        ("x(1,2) * x(2,3) <= 1", "found '*'"),
        ("x(1,2) - x(1,2) <= 1", "no arc left"),
        ("x(1,2) + 0.00001 x(2,3) <= 1", "could not be trusted"),
        ("x(1,2) <= " + "9" * 5000, "at most 9 digits"),
        ("x(1,2) + " * 10_000, "longer than"),
        ("__import__('os').getcwd() <= 1", "found '_'"),
    ],
)
def test_the_error_message_names_the_mistake(text, cause):
    with pytest.raises(InputError) as error:
        parse_inequality(text, LINE)
    assert cause in str(error.value)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(
    st.integers(0, 34), st.integers(0, 3), st.text("x(){}:,.+-*/<>=E0123_|Sδ^ ²٣$\\", max_size=4)
)
@pytest.mark.slow
def test_a_mutated_inequality_is_parsed_or_raises_an_input_error(at, dropped, inserted):
    text = "2 x({1,2}:{3,E}) - x(0,1) <= 1/2 + 1"
    try:
        assert parse_inequality(text[:at] + inserted + text[at + dropped :], LINE).weights
    except InputError as error:
        assert str(error).endswith(".")
