"""Reliability figures and maintenance plans for wind fleets."""

__version__ = "0.1.0"
