"""The routes under /api, which programs may call. They hold tables in memory, need no token and reach no saved work.

This package is frozen: it keeps working, and gains nothing. New features go into `web.routes` and `workbench`. Only
the server and the command that starts it may import it.
"""
