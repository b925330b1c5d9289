from explorer.figures.formatting import MISSING, format_cost, format_flow, format_percent


def test_an_open_gap_never_rounds_to_zero():
    assert format_percent(0.0, optimal=False) == format_percent(4e-5, optimal=False) == "<0.01%"
    assert format_percent(1e-7, optimal=True) == "0%"
    assert format_percent(0.1234, optimal=False) == "12.34%"
    assert format_percent(None, optimal=False) == MISSING


def test_a_fractional_value_never_rounds_to_an_integer():
    assert list(map(format_flow, [0.001, 0.5, 1 / 3, 0.999])) == ["<0.01", "0.5", "0.33", ">0.99"]


def test_costs_have_two_decimals_and_no_negative_zero():
    assert list(map(format_cost, [1234.567, -1e-12, None])) == ["1,234.57", "0.00", MISSING]
