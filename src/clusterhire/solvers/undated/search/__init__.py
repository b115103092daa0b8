"""A local search: ruin and recreate under simulated annealing, on a shortlist of candidates."""
