"""Relaxations, and the ceilings that they prove."""
