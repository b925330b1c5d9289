"""Lessons. Each step is a link to a scene, and a text whose numbers come from the engine."""
