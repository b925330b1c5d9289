"""Adaptive large neighbourhood search (ALNS): its operators, its state and its main loop."""
