"""The tidy tables of experts, projects and roles, with what extra tables add to them."""
