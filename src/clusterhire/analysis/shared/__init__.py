"""What the answers with and without dates have in common."""
