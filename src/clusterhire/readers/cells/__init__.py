"""What one cell says: a header, a number or some skills."""
