"""Measurements against peers and targets; `make bench` runs them."""
