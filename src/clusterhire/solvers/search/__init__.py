"""A local search: ruin and recreate under annealing, on a shortlist of candidates."""
