"""The problem as read-only arrays, what is being maximised, and who can do what."""
