"""A table, with a button that downloads it."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from engine.formats.tables.grid import disarmed
from explorer.figures.table_html import table_html
from explorer.widgets.downloads import download


def show_table(table: pd.DataFrame, file_name: str, colours: Sequence[str] = ()) -> None:
    st.html(table_html(table, colours))
    download_table("Download as CSV", table, file_name)


def download_table(label: str, table: pd.DataFrame, file_name: str) -> None:
    download(label, f"{file_name}.csv", lambda: as_csv(table), key=f"download {label} {file_name}")


def as_csv(table: pd.DataFrame) -> str:
    return table.map(_disarm).to_csv(index=False)


def _disarm(value: object) -> object:
    return disarmed(value) if isinstance(value, str) else value
