"""From grids to a problem."""
