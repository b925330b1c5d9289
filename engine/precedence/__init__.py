"""The precedence model of Dondo, Méndez and Cerdá (2008), which orders stops and has no arcs.

Start reading at `constraints.build`, which lists the groups of constraints.
"""
