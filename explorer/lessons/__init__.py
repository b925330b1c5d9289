"""Lessons: files of steps, each a link to a scene, with words whose numbers come from the engine."""
