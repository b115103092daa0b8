"""The graph and its distances."""
