"""Social accounting matrices: reading, roles, merging, splitting and balancing."""
