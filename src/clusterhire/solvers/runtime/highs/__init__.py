"""Builds mixed-integer programs, and runs HiGHS on them in a process of its own."""
