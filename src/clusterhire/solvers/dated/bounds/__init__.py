"""A Lagrangian relaxation, and the ceiling that it proves."""
