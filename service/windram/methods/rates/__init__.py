"""Failure rates of repairable units: constant ones in `estimate`, and their change with age in `trend`."""
