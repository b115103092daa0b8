"""The routes under /api, which programs may call. They hold tables in memory, need no token and reach no saved work."""
