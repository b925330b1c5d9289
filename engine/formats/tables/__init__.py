"""Users' own data: a table of locations or orders, in a CSV file, a workbook or a layer of points.

Each kind of file becomes a `Grid`, and `stops.read_stops` makes the instance from that:
`columns` finds the role of each column, `stop_rows` and `orders` give one row for each location,
and `requests`, `loads`, `time_columns` and `fleet` read the values of those rows.
"""
