"""Everything that a user can do to a workspace. Each change is a small model that applies itself."""
