"""The settings of a run, the events that it reports, and its result."""
