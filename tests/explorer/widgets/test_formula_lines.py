import pytest

from explorer.widgets.scene import _pieces


@pytest.mark.parametrize(
    ("latex", "pieces"),
    [
        (r"a = 1 \qquad b = 1", [r"a =\nobreak 1", r"b =\nobreak 1"]),
        (r"a \ge 2, \quad i \in N", [r"a \ge\nobreak 2,", r"i \in N"]),
        (r"a = 2 b + c", [r"a = 2 b + c"]),
        (r"\text{if a = 1}", [r"\text{if a = 1}"]),
    ],
)
def test_a_line_ends_between_two_constraints_and_not_before_a_right_side(latex, pieces):
    assert [piece.strip() for piece in _pieces(latex)] == pieces
