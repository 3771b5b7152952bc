"""A year of one simulated room, whose blind the real state machine moves."""
