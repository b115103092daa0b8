"""Proofs: branch and bound for small problems, HiGHS for the rest, and minimal conflicts."""
