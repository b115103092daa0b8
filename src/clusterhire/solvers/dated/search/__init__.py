"""A local search: ejection chains under simulated annealing, on a shortlist of people for each role."""
