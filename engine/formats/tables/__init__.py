"""Users' own data: one row for each location, in a CSV file, a workbook or a layer of points.

Each kind of file becomes a `Grid`, and `stops.read_stops` makes the instance from that.
"""
