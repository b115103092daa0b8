"""From plans to text and files."""
