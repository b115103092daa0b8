"""Hires and bids over many outcomes, each of which the dated search staffs."""
