"""Transform an instance into one of a simpler problem, by adding stops and forbidding arcs."""
