"""One problem in the guise of another: with more stops, and some forbidden arcs."""
