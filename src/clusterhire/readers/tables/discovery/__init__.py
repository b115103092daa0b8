"""Which file or sheet holds which table."""
