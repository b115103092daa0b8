"""From tidy tables to a problem. Every check of valid input is here, whatever the source."""
