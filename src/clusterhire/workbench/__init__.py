"""Saved work: workspaces, their tables, scenarios and plans. It knows nothing of HTTP."""
