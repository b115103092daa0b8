"""The problem over dates. It knows the rules' primitives, and no rule by name."""
