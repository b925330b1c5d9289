"""A working solution, and the destroy, repair and local search moves that change it."""
