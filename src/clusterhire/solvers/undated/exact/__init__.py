"""Proofs: branch and bound for small problems, and HiGHS for the rest."""
