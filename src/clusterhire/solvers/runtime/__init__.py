"""What any search needs, whatever its problem: the clock, effort, progress, threads and random numbers."""
