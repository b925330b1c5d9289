from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, Plan
from engine.inquiry.notation import parse_inequality
from tests.line import on_a_line

LINE = on_a_line([1, 2], [3, 4])


def read(text):
    inequality = parse_inequality(text, LINE)
    return dict(inequality.weights), ">=" if inequality.at_least else "<=", inequality.limit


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
        ("x(1,2)", "expected +, -, <= or >=, but found the end"),
        ("x(1,2) < 1", "Write <= or >= in place of <"),
        ("x(1,2) = 1", "in place of ="),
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
def test_a_mistake_is_named(text, cause):
    with pytest.raises(InputError) as error:
        parse_inequality(text, LINE)
    assert cause in str(error.value)


@settings(max_examples=400, derandomize=True, deadline=None)
@given(st.integers(0, 34), st.integers(0, 3), st.text("x(){}:,.+-*/<>=E0123_ ²٣$\\", max_size=4))
def test_a_mutated_inequality_is_read_or_refused_in_our_own_words(at, dropped, put):
    text = "2 x({1,2}:{3,E}) - x(0,1) <= 1/2 + 1"
    try:
        assert parse_inequality(text[:at] + put + text[at + dropped :], LINE).weights
    except InputError as error:
        assert str(error).endswith(".")
