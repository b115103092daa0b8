"""Saved work as the plain data that the page draws."""
