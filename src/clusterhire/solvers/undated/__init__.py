"""The paper's problem, with no dates. `dated` has the same rooms, but for `paper`."""
