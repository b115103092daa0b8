"""What people cost, and what projects earn."""
