"""Pure functions that turn instances and reports into Plotly figures and tables."""
