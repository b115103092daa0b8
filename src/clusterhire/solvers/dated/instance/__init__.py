"""The problem as read-only arrays, what is being maximised, and the best plan so far."""
