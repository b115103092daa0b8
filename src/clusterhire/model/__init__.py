"""The problem, the plan, the objective, and the one evaluator."""
