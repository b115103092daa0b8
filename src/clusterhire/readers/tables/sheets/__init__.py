"""A grid under its header: which column is which field, and the options that say how to read it."""
