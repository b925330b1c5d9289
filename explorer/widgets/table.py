"""A table, with a button that downloads it."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from engine.formats.tables.grid import escape_formula
from explorer.figures.table_html import table_html
from explorer.widgets.downloads import download


def show_table(table: pd.DataFrame, file_name: str, colours: Sequence[str] = ()) -> None:
    """Draw a table, and below it a button that downloads it as CSV."""
    st.html(table_html(table, colours))
    download_table("Download as CSV", table, file_name)


def download_table(label: str, table: pd.DataFrame, file_name: str) -> None:
    """Draw a button that downloads a table as CSV. `file_name` has no extension."""
    download(label, f"{file_name}.csv", lambda: as_csv(table), key=f"download {label} {file_name}")


def as_csv(table: pd.DataFrame) -> str:
    """Return a table as CSV, with text escaped so that a spreadsheet cannot run it as a formula."""
    return table.map(_escape_cell).to_csv(index=False)


def _escape_cell(value: object) -> object:
    return escape_formula(value) if isinstance(value, str) else value
