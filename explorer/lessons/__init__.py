"""Lessons: each step is a link to a scene, and words whose numbers come from the engine."""
