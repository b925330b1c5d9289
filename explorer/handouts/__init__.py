"""Handouts: scenes written to one HTML file, which works without a server or a network."""
