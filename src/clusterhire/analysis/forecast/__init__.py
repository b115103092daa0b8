"""Whom to hire and what to bid for, before the deals are known."""
