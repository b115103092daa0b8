"""The answers that need a calendar."""
