"""The paper's three methods."""
