import pandas as pd

from explorer.figures.markdown import escape_markdown
from explorer.widgets.table import as_csv


def test_markdown_in_a_name_is_escaped():
    assert escape_markdown("![a](b) *c*\n# $d$") == r"\!\[a\]\(b\) \*c\* \# \$d\$"


def test_a_download_has_numbers_in_full_and_no_spreadsheet_formula():
    table = pd.DataFrame({"Request": ["=1+1"], "Load": [-0.123456789]})
    assert as_csv(table).splitlines() == ["Request,Load", "'=1+1,-0.123456789"]
