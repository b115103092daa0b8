"""The skills that a sheet gives, in lists or in a matrix."""
