"""Who has worked with whom, from pairs, a matrix or a work history."""
