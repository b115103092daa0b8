"""The answers for a plan without dates."""
