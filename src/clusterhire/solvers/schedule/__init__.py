"""The search over dates: its state, its operators, and the plan of stages."""
